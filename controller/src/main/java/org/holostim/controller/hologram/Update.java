package org.holostim.controller.hologram;

/** How a drive, and the fields that it made, give the next drive. */
public sealed interface Update {
    /** Stops a target that got no light at all from taking all of it in the next iteration. */
    double LEAST_RELATIVE_FIELD = 1e-3;

    /** The drive stays as it is, bit for bit. */
    record None() implements Update {}

    /**
     * Weights each drive by (wanted / reached amplitude) to the {@code exponent}, and turns it by {@code stride} times its
     * field's phase lead plus {@code momentum} times its last turn.
     */
    record Reweight(double exponent, double stride, double momentum, double maxTurnRadians) implements Update {
        public static Reweight of(double exponent, double stride, double momentum) {
            return new Reweight(exponent, stride, momentum, Float.MAX_VALUE);
        }
    }

    /**
     * A step of Anderson acceleration toward the wanted amplitudes.
     *
     * @param afresh whether to forget the earlier steps first
     */
    record Balance(boolean afresh) implements Update {
        public static final int MEMORY = 5;

        /** A change in shortfall that is almost a mix of newer ones adds only noise. */
        public static final double LEAST_NEW_SHARE = 1e-3;
    }
}
