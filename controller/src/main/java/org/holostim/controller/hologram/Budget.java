package org.holostim.controller.hologram;

import java.util.function.BooleanSupplier;

/**
 * What a solve may spend. It always draws one frame, so that is the least it can take.
 *
 * @param steps how many further passes it may make; replay uses this to stop where the clock once did
 * @param cancelled polled between passes
 */
public record Budget(long nanos, int steps, BooleanSupplier cancelled) {
    public static final Budget UNLIMITED = ofSteps(Integer.MAX_VALUE);

    public static Budget ofMillis(double millis, BooleanSupplier cancelled) {
        return new Budget((long) (millis * 1e6), Integer.MAX_VALUE, cancelled);
    }

    public static Budget ofSteps(int steps) {
        return new Budget(Long.MAX_VALUE, steps, () -> false);
    }
}
