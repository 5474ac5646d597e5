package org.holostim.sim.optics;

import java.util.Arrays;
import org.holostim.drivers.rig.SamplePoint;
import org.jspecify.annotations.Nullable;

/** Sums a pupil's field in square bins, band by band, with the phases by which its pixels reach one point. */
final class Binning {
    static final int BAND_ROWS = 8;

    /** Steps of the squared radius. At a depth of 150 µm on the reference rig, each is some hundredths of a radian. */
    private static final int RINGS = 8192;

    final ComplexMatrix binned;
    private final PupilField field;
    private final int bin;
    private final ComplexMatrix across;
    private final ComplexMatrix down;
    private final ComplexMatrix sum;
    private final ComplexMatrix turned;
    private final double ringUm2;

    /** The exact lens's defocus beyond the parabola, which depends on the radius alone. */
    private final @Nullable ComplexMatrix rings;

    Binning(PupilField field, SamplePoint point, int bin) {
        this.field = field;
        this.bin = bin;
        binned = new ComplexMatrix(Math.ceilDiv(field.yUm.length, bin), Math.ceilDiv(field.xUm.length, bin));
        across = field.lens.propagator(new double[] {point.xUm()}, point.zUm(), field.xUm);
        down = field.lens.propagator(new double[] {point.yUm()}, point.zUm(), field.yUm);
        sum = new ComplexMatrix(1, field.xUm.length);
        turned = new ComplexMatrix(1, field.xUm.length);
        ringUm2 = (field.xUm[0] * field.xUm[0] + field.yUm[0] * field.yUm[0]) / RINGS;
        rings = field.lens.exact() && point.zUm() != 0 ? new ComplexMatrix(1, RINGS + 1) : null;
        for (int ring = 0; rings != null && ring <= RINGS; ring++) {
            rings.setPhase(0, ring, field.lens.beyondParabola(Math.sqrt((ring + 0.5) * ringUm2), 0, point.zUm()));
        }
    }

    /** Rows must come in order. */
    void add(int from, int to) {
        for (int row = from, end; row < to; row = end) {
            end = Math.min(to, (row / bin + 1) * bin);
            if (rings == null) {
                field.values.addRows(row, end, down.re[0], down.im[0], sum.re[0], sum.im[0]);
            } else {
                addTurned(row, end, rings);
            }
            if (end % bin == 0 || end == field.yUm.length) {
                endBins(row / bin);
            }
        }
    }

    private void addTurned(int from, int to, ComplexMatrix phasors) {
        double[] xUm = field.xUm;
        double perUm2 = 1 / ringUm2;
        float[] cosines = phasors.re[0];
        float[] sines = phasors.im[0];
        float[] re = turned.re[0];
        float[] im = turned.im[0];
        for (int row = from; row < to; row++) {
            double y2 = field.yUm[row] * field.yUm[row];
            for (int i = 0, mirrored = re.length - 1; i <= mirrored; i++, mirrored--) {
                int ring = Math.min(RINGS, (int) ((xUm[i] * xUm[i] + y2) * perUm2));
                re[i] = cosines[ring];
                im[i] = sines[ring];
                re[mirrored] = cosines[ring];
                im[mirrored] = sines[ring];
            }
            ComplexMatrix.multiply(re, im, field.values.re[row], field.values.im[row]);
            ComplexMatrix.addScaled(down.re[0][row], down.im[0][row], re, im, sum.re[0], sum.im[0]);
        }
    }

    private void endBins(int band) {
        sum.turnRow(0, across);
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
