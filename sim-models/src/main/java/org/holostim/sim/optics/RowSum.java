package org.holostim.sim.optics;

import java.util.Arrays;
import org.holostim.drivers.rig.SamplePoint;

/** Sums rows of a pupil's field, column by column, with the phases by which they reach one point. */
sealed interface RowSum permits RowSum.Separable, SlopingSum {
    static RowSum towards(PupilField field, SamplePoint point) {
        return field.lens.exact() && point.zUm() != 0 ? new SlopingSum(field, point) : new Separable(field, point);
    }

    /** Adds the rows that follow the last one added, up to {@code end}. */
    void addUpTo(int end);

    /** Adds the sum of the rows since the last time to a matrix of one row. */
    void emptyInto(ComplexMatrix sum);

    /** The parabola's wave is one table across times one down. */
    final class Separable implements RowSum {
        private final PupilField field;
        private final ComplexMatrix across;
        private final ComplexMatrix down;
        private final float[] re;
        private final float[] im;
        private int nextRow;

        private Separable(PupilField field, SamplePoint point) {
            this.field = field;
            across = field.lens.propagator(new double[] {point.xUm()}, point.zUm(), field.xUm);
            down = field.lens.propagator(new double[] {point.yUm()}, point.zUm(), field.yUm);
            re = new float[field.xUm.length];
            im = new float[field.xUm.length];
        }

        @Override
        public void addUpTo(int end) {
            field.values.addRows(nextRow, end, down.re[0], down.im[0], re, im);
            nextRow = end;
        }

        @Override
        public void emptyInto(ComplexMatrix sum) {
            ComplexMatrix.addProducts(re, im, across.re[0], across.im[0], sum.re[0], sum.im[0]);
            Arrays.fill(re, 0);
            Arrays.fill(im, 0);
        }
    }
}
