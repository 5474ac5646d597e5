package org.holostim.controller.internal.optics;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.drivers.rig.Objective.Zernike;

/**
 * Zernike terms as polynomials in u and v, the place in pupil radii. Their powers separate into x and y, which the terms
 * themselves do not.
 */
public final class Monomials {
    public static final int MOST_DEGREE = 10;

    /** These are the weights of the powers in each Zernike term of one wave, by n and then by (n + m) / 2. */
    private static final double[][][] TERMS = IntStream.rangeClosed(0, MOST_DEGREE)
            .mapToObj(n -> IntStream.rangeClosed(0, n)
                    .mapToObj(k -> expanded(n, 2 * k - n))
                    .toArray(double[][]::new))
            .toArray(double[][][]::new);

    private Monomials() {}

    /** Returns the highest degree among the foci's own aberrations, or −1 if none has any. */
    public static int degree(List<Wavefront> wavefronts) {
        int most = -1;
        for (Wavefront wavefront : wavefronts) {
            for (Zernike term : wavefront.aberration()) {
                most = Math.max(most, term.n());
            }
        }
        return most;
    }

    /** Fills an array with each power's weight, in turns, in the phase that undoes a focus's own aberration. */
    public static void correction(Wavefront wavefront, double[] turns) {
        Arrays.fill(turns, 0);
        for (Zernike term : wavefront.aberration()) {
            double[] weights = TERMS[term.n()][(term.n() + term.m()) / 2];
            for (int power = 0; power < weights.length; power++) {
                turns[power] -= term.waves() * weights[power];
            }
        }
    }

    public static int count(int degree) {
        return (degree + 1) * (degree + 2) / 2;
    }

    /** The powers are numbered by their degree, and then by that of v. */
    public static int index(int ofU, int ofV) {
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
