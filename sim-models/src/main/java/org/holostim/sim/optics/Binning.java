package org.holostim.sim.optics;

import java.util.Arrays;
import org.holostim.drivers.rig.SamplePoint;

/** Sums a pupil's field in square bins, band by band, with the phases by which its pixels reach one point. */
final class Binning {
    static final int BAND_ROWS = 8;

    final ComplexMatrix binned;
    private final PupilField field;
    private final int bin;
    private final RowSum rows;
    private final ComplexMatrix sum;

    Binning(PupilField field, SamplePoint point, int bin) {
        this.field = field;
        this.bin = bin;
        binned = new ComplexMatrix(Math.ceilDiv(field.yUm.length, bin), Math.ceilDiv(field.xUm.length, bin));
        rows = RowSum.towards(field, point);
        sum = new ComplexMatrix(1, field.xUm.length);
    }

    /** Rows must come in order. */
    void add(int from, int to) {
        for (int row = from, end; row < to; row = end) {
            end = Math.min(to, (row / bin + 1) * bin);
            rows.addUpTo(end);
            if (end % bin == 0 || end == field.yUm.length) {
                endBins(row / bin);
            }
        }
    }

    private void endBins(int band) {
        rows.emptyInto(sum);
        empty(sum.re[0], binned.re[band]);
        empty(sum.im[0], binned.im[band]);
    }

    private void empty(float[] pixels, float[] bins) {
        for (int to = 0; to < bins.length; to++) {
            float total = 0;
            for (int i = to * bin, end = Math.min(i + bin, pixels.length); i < end; i++) {
                total += pixels[i];
            }
            bins[to] = total;
        }
        Arrays.fill(pixels, 0);
    }
}
