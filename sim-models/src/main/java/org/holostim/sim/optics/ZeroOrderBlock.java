package org.holostim.sim.optics;

import static org.holostim.sim.optics.RealMatrices.addProduct;
import static org.holostim.sim.optics.RealMatrices.product;
import static org.holostim.sim.optics.RealMatrices.transposed;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An opaque disc on the axis of an intermediate focal plane. It also shades defocused beams that cross it. */
final class ZeroOrderBlock {

    private ZeroOrderBlock() {}

    /** Carries the light that falls on the disc back to the pupil, and subtracts it there. */
    static void apply(PupilField field, double blockRadiusUm, double pitchUm, double pupilRadiusUm) {
        // Half the spacing that the pupil needs, so that light scattered past its edge does not wrap round.
        double stepUm = field.lens.conjugateUm(4 * pupilRadiusUm);
        double periodUm = field.lens.conjugateUm(pitchUm);
        int count = (int) (Math.min(2 * blockRadiusUm + 2 * stepUm, periodUm) / stepUm);
        double[] grid = Arrays.stream(PupilField.axis(0, count, stepUm))
                .filter(um -> um >= 0)
                .toArray();
        // The disc and the pupil are symmetric, so real waves from half of each span the same light, for a quarter of
        // the work.
        int half = Math.ceilDiv(field.yUm.length, 2);
        ComplexMatrix down = field.lens.propagator(grid, 0, Arrays.copyOf(field.yUm, half));
        ComplexMatrix waves = field.lens.propagator(grid, 0, field.xUm);
        float[][] across =
                Stream.concat(Arrays.stream(waves.re), Arrays.stream(waves.im)).toArray(float[][]::new);
        float[][] back = transposed(across);
        float[][] taken = new float[grid.length][across.length];
        for (int j = 0; j < grid.length; j++) {
            for (int i = 0; i < across.length; i++) {
                double xUm = grid[i % grid.length];
                int copies = (xUm == 0 ? 1 : 2) * (grid[j] == 0 ? 1 : 2);
                taken[j][i] = Math.hypot(xUm, grid[j]) > blockRadiusUm
                        ? 0
                        : (float) (-copies * Math.pow(stepUm / periodUm, 2));
            }
        }
        Stream.of(field.values.re, field.values.im).parallel().forEach(part -> {
            float[][] even = Arrays.copyOf(part, half);
            float[][] odd = IntStream.range(0, part.length / 2)
                    .mapToObj(row -> part[part.length - 1 - row])
                    .toArray(float[][]::new);
            butterflies(even, odd, 1);
            subtract(even, down.re, across, back, taken, odd.length);
            subtract(odd, down.im, across, back, taken, odd.length);
            butterflies(even, odd, 0.5f);
        });
        PupilField.clip(field.values, field.xUm, field.yUm, pupilRadiusUm);
    }

    /** Turns each pair of rows into their sum and their difference, times a factor. A middle row has no partner. */
    private static void butterflies(float[][] upper, float[][] lower, float factor) {
        for (int row = 0; row < lower.length; row++) {
            float[] a = upper[row];
            float[] b = lower[row];
            for (int i = 0; i < a.length; i++) {
                float sum = factor * (a[i] + b[i]);
                b[i] = factor * (a[i] - b[i]);
                a[i] = sum;
            }
        }
    }

    /** The first rows each stand for two of the pupil's. */
    private static void subtract(
            float[][] rows, float[][] down, float[][] across, float[][] acrossTransposed, float[][] taken, int pairs) {
        float[][] caught = product(product(down, rows), acrossTransposed);
        for (int j = 0; j < caught.length; j++) {
            for (int i = 0; i < across.length; i++) {
                caught[j][i] *= taken[j][i];
            }
        }
        float[][] back = Arrays.copyOf(transposed(down), rows.length);
        for (int row = 0; row < pairs; row++) {
            for (int j = 0; j < caught.length; j++) {
                back[row][j] *= 2;
            }
        }
        addProduct(back, product(caught, across), rows);
    }
}
