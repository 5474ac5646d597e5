package org.holostim.controller.selftest;

import java.util.Arrays;
import org.holostim.drivers.rig.GalvoSpec;

/**
 * A second-order system, fitted by least squares to its response to a unit step.
 *
 * @param residual the root mean square of what the model leaves, over its gain
 */
record StepFit(double naturalRadPerS, double damping, double gain, double residual) {
    private static final double FINEST_STRIDE = 1e-5;
    private static final int MAX_MOVES = 5000;

    /** Sample k is taken between k and k + 2 periods after the step, since inputs lag by a part of one. */
    static StepFit of(double[] response, double rateHz, GalvoSpec.Axis guess) {
        // Logarithms of the frequency and the damping, and the lag.
        double[] at = {Math.log(guess.naturalRadPerS()), Math.log(guess.damping()), 1};
        StepFit best = tried(response, rateHz, at);
        double stride = 0.5;
        for (int moves = 0; stride > FINEST_STRIDE && moves < MAX_MOVES; moves++) {
            double[] from = at;
            // All 26 neighbours, because the best fits lie along a slanted valley.
            for (int way = 0; way < 27; way++) {
                double[] next = {
                    from[0] + stride * (way % 3 - 1),
                    from[1] + stride * (Math.floorDiv(way, 3) % 3 - 1),
                    Math.clamp(from[2] + 10 * stride * (Math.floorDiv(way, 9) - 1), 0, 2)
                };
                StepFit fit = tried(response, rateHz, next);
                if (fit.error() < best.error()) {
                    best = fit;
                    at = next;
                }
            }
            stride /= Arrays.equals(at, from) ? 2 : 1;
        }
        return best;
    }

    private double error() {
        return residual * Math.abs(gain);
    }

    private static StepFit tried(double[] response, double rateHz, double[] at) {
        double natural = Math.exp(at[0]);
        double damping = Math.exp(at[1]);
        double modelSquares = 0;
        double products = 0;
        double squares = 0;
        for (int k = 0; k < response.length; k++) {
            double model = step(damping, natural * (k + at[2]) / rateHz);
            modelSquares += model * model;
            products += model * response[k];
            squares += response[k] * response[k];
        }
        double gain = products / modelSquares;
        return new StepFit(
                natural,
                damping,
                gain,
                Math.sqrt(Math.max(0, squares - gain * products) / response.length) / Math.abs(gain));
    }

    private static double step(double damping, double radians) {
        double swing = Math.max(1e-6, Math.sqrt(Math.abs(1 - damping * damping)));
        if (damping < 1) {
            return 1
                    - Math.exp(-damping * radians)
                            * (Math.cos(swing * radians) + damping / swing * Math.sin(swing * radians));
        }
        return 1
                - ((damping + swing) * Math.exp((swing - damping) * radians)
                                - (damping - swing) * Math.exp(-(swing + damping) * radians))
                        / (2 * swing);
    }
}
