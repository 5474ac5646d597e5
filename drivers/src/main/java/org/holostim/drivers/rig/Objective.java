package org.holostim.drivers.rig;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;

/** How the objective defocuses, and the aberration of the whole path as a sum of Zernike terms over the pupil. */
public record Objective(Defocus defocus, List<Zernike> aberration) {
    public static final Objective PARABOLIC = new Objective(Defocus.PARAXIAL, List.of());

    private static final int MAX_TERMS = 66;

    /** The phase that moves a focus along the axis. */
    public enum Defocus {
        /** The papers' parabola, which is right only at a small aperture. */
        PARAXIAL,
        /** The sphere of an objective that obeys the sine condition. */
        EXACT
    }

    /**
     * One term, with an RMS of 1 over the pupil.
     *
     * @param m goes with cos mθ, or with sin |m|θ if it is negative; θ turns from +x towards +y
     */
    public record Zernike(int n, int m, double waves) {
        public Zernike {
            if (n < 0 || n > 10 || m < -n || m > n || (n - m) % 2 != 0 || !(Math.abs(waves) <= 10)) {
                throw new IllegalArgumentException(
                        "each row of zernike must be [n, m, waves], with n from 0 to 10, m from -n to n in steps of 2, and at most 10 waves");
            }
        }

        private DoubleBinaryOperator surface() {
            int order = Math.abs(m);
            int half = (n - order) / 2;
            double[] radial = new double[half + 1];
            Arrays.setAll(
                    radial,
                    k -> waves
                            * Math.sqrt((m == 0 ? 1 : 2) * (n + 1))
                            * (k % 2 == 0 ? 1 : -1)
                            * factorial(n - k)
                            / (factorial(k) * factorial(half + order - k) * factorial(half - k)));
            return (x, y) -> {
                double sum = 0;
                for (double coefficient : radial) {
                    sum = sum * (x * x + y * y) + coefficient;
                }
                // Times a part of (x + iy) to the power of the order.
                double re = 1;
                double im = 0;
                for (int power = 0; power < order; power++) {
                    double next = re * x - im * y;
                    im = re * y + im * x;
                    re = next;
                }
                return sum * (m < 0 ? im : re);
            };
        }

        private static double factorial(int k) {
            return k < 2 ? 1 : k * factorial(k - 1);
        }
    }

    public Objective {
        aberration = List.copyOf(aberration);
        Ranges.require("the number of rows of zernike", aberration.size(), 0, MAX_TERMS);
    }

    public boolean isExact() {
        return defocus == Defocus.EXACT;
    }

    /** The waves that the path adds at a place, in pupil radii from the centre. */
    public DoubleBinaryOperator aberrationWaves() {
        DoubleBinaryOperator[] terms = aberration.stream().map(Zernike::surface).toArray(DoubleBinaryOperator[]::new);
        return (x, y) -> {
            double sum = 0;
            for (DoubleBinaryOperator term : terms) {
                sum += term.applyAsDouble(x, y);
            }
            return sum;
        };
    }
}
