package org.holostim.controller.hologram.vector;

import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.drivers.rig.Objective.Zernike;

/**
 * The targets' own aberrations as polynomials in u and v, the place in pupil radii. Powers separate into x and y, which
 * Zernike terms do not.
 */
final class Powers {
    static final int MOST_DEGREE = 10;

    /** These are the weights of the powers in each Zernike term of one wave, by n and then by (n + m) / 2. */
    private static final double[][][] TERMS = IntStream.rangeClosed(0, MOST_DEGREE)
            .mapToObj(n -> IntStream.rangeClosed(0, n)
                    .mapToObj(k -> expanded(n, 2 * k - n))
                    .toArray(double[][]::new))
            .toArray(double[][][]::new);

    /** It is −1 if no target has an aberration. */
    final int degree;

    /** Each power has a row, with every target's weight in turns. */
    final float[][] turns;

    /** Each power of v has those of its rows end to end, by the power of u. */
    final float[][] byPowerOfV;

    /** The targets come in the order of {@code origin}, and each row is {@code padded} long. */
    Powers(List<Wavefront> wavefronts, int[] origin, int padded) {
        int most = -1;
        for (Wavefront wavefront : wavefronts) {
            for (Zernike term : wavefront.aberration()) {
                most = Math.max(most, term.n());
            }
        }
        degree = most;
        turns = new float[count(degree)][padded];
        for (int n = 0; n < origin.length; n++) {
            for (Zernike term : wavefronts.get(origin[n]).aberration()) {
                double[] weights = TERMS[term.n()][(term.n() + term.m()) / 2];
                for (int power = 0; power < weights.length; power++) {
                    turns[power][n] -= (float) (term.waves() * weights[power]);
                }
            }
        }
        byPowerOfV = new float[degree + 1][];
        for (int ofV = 0; ofV <= degree; ofV++) {
            byPowerOfV[ofV] = new float[(degree + 1 - ofV) * padded];
            for (int ofU = 0; ofU + ofV <= degree; ofU++) {
                System.arraycopy(turns[index(ofU, ofV)], 0, byPowerOfV[ofV], ofU * padded, padded);
            }
        }
    }

    static int count(int degree) {
        return (degree + 1) * (degree + 2) / 2;
    }

    /** The powers are numbered by their degree, and then by that of v. */
    static int index(int ofU, int ofV) {
        return count(ofU + ofV - 1) + ofV;
    }

    /** A term is a polynomial in u² + v², times the real or imaginary part of (u + iv) to the power of |m|. */
    private static double[] expanded(int n, int m) {
        int order = Math.abs(m);
        int half = (n - order) / 2;
        double[] weights = new double[count(n)];
        for (int squares = 0; squares <= half; squares++) {
            double radial = Math.sqrt((m == 0 ? 1 : 2) * (n + 1))
                    * sign(half - squares)
                    * choose(half + order + squares, half - squares)
                    * choose(order + 2 * squares, squares);
            for (int i = 0; i <= squares; i++) {
                for (int j = m < 0 ? 1 : 0; j <= order; j += 2) {
                    weights[index(2 * (squares - i) + order - j, 2 * i + j)] +=
                            radial * choose(squares, i) * choose(order, j) * sign(j / 2);
                }
            }
        }
        return weights;
    }

    private static double sign(int power) {
        return power % 2 == 0 ? 1 : -1;
    }

    private static double choose(int n, int k) {
        return k == 0 ? 1 : choose(n - 1, k - 1) * n / k;
    }
}
