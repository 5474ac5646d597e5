package org.holostim.sim.optics;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Propagates along one axis on which both the SLM's places and the sample's are symmetric about their middles. Cosines then
 * act on sums of opposite rows and sines on their differences, for a quarter of the work.
 */
final class MirroredAxis {
    private MirroredAxis() {}

    static boolean fits(double[] places) {
        double twiceMiddle = places[0] + places[places.length - 1];
        return IntStream.range(0, places.length)
                .allMatch(i -> Math.abs(places[i] + places[places.length - 1 - i] - twiceMiddle) < 1e-6);
    }

    /** Takes a row for each place on the SLM, whose middle is the axis, and returns a column for each place in the sample. */
    static ComplexMatrix propagate(ComplexMatrix values, double[] slmUm, double[] sampleUm, double zUm, Lens lens) {
        double middleUm = (sampleUm[0] + sampleUm[sampleUm.length - 1]) / 2;
        ComplexMatrix toMiddle = lens.propagator(new double[] {middleUm}, zUm, slmUm);
        int half = Math.ceilDiv(values.rows, 2);
        int width = values.columns;
        // Real and imaginary parts share a row, since long loops run faster.
        float[][] sums = new float[half][2 * width];
        float[][] differences = new float[half][2 * width];
        float[] upper = new float[2 * width];
        float[] lower = new float[2 * width];
        float[] part = new float[width];
        for (int row = 0; row < half; row++) {
            int opposite = values.rows - 1 - row;
            turn(values, row, toMiddle, part, upper);
            turn(values, opposite, toMiddle, part, lower);
            // A middle row is its own opposite, and must count once.
            float weight = row == opposite ? 0.5f : 1;
            combine(weight, upper, weight, lower, sums[row]);
            combine(1, upper, -1, lower, differences[row]);
        }
        double[] offsetsUm = Arrays.stream(sampleUm, 0, Math.ceilDiv(sampleUm.length, 2))
                .map(um -> um - middleUm)
                .toArray();
        ComplexMatrix waves = lens.propagator(offsetsUm, 0, Arrays.copyOf(slmUm, half));
        float[][] even = RealMatrices.product(waves.re, sums);
        float[][] odd = RealMatrices.product(waves.im, differences);
        var propagated = new ComplexMatrix(width, sampleUm.length);
        for (int column = 0; column < width; column++) {
            float[] re = propagated.re[column];
            float[] im = propagated.im[column];
            for (int place = 0; place < even.length; place++) {
                re[place] = even[place][column] - odd[place][width + column];
                im[place] = even[place][width + column] + odd[place][column];
                re[re.length - 1 - place] = even[place][column] + odd[place][width + column];
                im[re.length - 1 - place] = even[place][width + column] - odd[place][column];
            }
        }
        return propagated;
    }

    private static void turn(ComplexMatrix values, int row, ComplexMatrix phasors, float[] part, float[] into) {
        combine(phasors.re[0][row], values.re[row], -phasors.im[0][row], values.im[row], part);
        System.arraycopy(part, 0, into, 0, part.length);
        combine(phasors.re[0][row], values.im[row], phasors.im[0][row], values.re[row], part);
        System.arraycopy(part, 0, into, part.length, part.length);
    }

    private static void combine(float a, float[] as, float b, float[] bs, float[] into) {
        for (int i = 0; i < into.length; i++) {
            into[i] = a * as[i] + b * bs[i];
        }
    }
}
