package org.holostim.drivers.device;

import java.util.Collection;

/** For going dark and closing, where one failure must not keep the rest from being tried. */
public final class Attempts {
    private Attempts() {}

    /** As {@link #all}, and takes the steps out first, so that none runs twice. */
    public static void drain(Collection<Runnable> steps) {
        Runnable[] taken = steps.toArray(Runnable[]::new);
        steps.clear();
        all(taken);
    }

    /** Runs every step in order, and then throws the first failure. */
    public static void all(Runnable... steps) {
        RuntimeException first = null;
        for (Runnable step : steps) {
            try {
                step.run();
            } catch (RuntimeException e) {
                first = first == null ? e : first;
            }
        }
        if (first != null) {
            throw first;
        }
    }
}
