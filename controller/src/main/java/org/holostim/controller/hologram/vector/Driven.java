package org.holostim.controller.hologram.vector;

import java.util.Arrays;
import org.holostim.controller.hologram.kernel.Phasors;

/** A pass's targets, with the drive taken into their waves as an amplitude and a phase. */
final class Driven {
    /** The fields are divided by the amplitude again, so none may be 0. */
    private static final double LEAST_AMPLITUDE = 1e-12;

    final Coefficients targets;
    final float[] amplitude;
    final float[] turns;

    /** Each of the parts of {@link TileFits} has a row, with every target's weight. */
    final float[][] parts;

    /** These are the drive's real and imaginary parts, kept from 0. */
    private final float[] pairs;

    Driven(Coefficients targets, Phasors drive) {
        this.targets = targets;
        pairs = targets.pairs(drive);
        amplitude = new float[targets.tiltX.length];
        turns = new float[amplitude.length];
        for (int n = 0; n < targets.count; n++) {
            if (drive.abs(targets.origin[n]) < LEAST_AMPLITUDE) {
                pairs[2 * n] = (float) LEAST_AMPLITUDE;
                pairs[2 * n + 1] = 0;
            }
            amplitude[n] = (float) Math.max(LEAST_AMPLITUDE, drive.abs(targets.origin[n]));
            turns[n] = (float) (StrictMath.atan2(pairs[2 * n + 1], pairs[2 * n]) / (2 * Math.PI));
        }
        float[][] powers = targets.aberrations.turns;
        parts = Arrays.copyOf(
                new float[][] {targets.tiltX, targets.tiltY, targets.curvature}, TileFits.FIXED_PARTS + powers.length);
        System.arraycopy(powers, 0, parts, TileFits.FIXED_PARTS, powers.length);
    }

    /** Turns sums against the driven waves into the fields, in the caller's order. */
    Phasors fields(double[] sums, double scale) {
        for (int n = 0; n < targets.count; n++) {
            double squared = (double) amplitude[n] * amplitude[n];
            double re = sums[2 * n];
            sums[2 * n] = (re * pairs[2 * n] - sums[2 * n + 1] * pairs[2 * n + 1]) / squared;
            sums[2 * n + 1] = (re * pairs[2 * n + 1] + sums[2 * n + 1] * pairs[2 * n]) / squared;
        }
        return targets.fields(sums, scale);
    }
}
