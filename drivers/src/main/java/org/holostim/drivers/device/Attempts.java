package org.holostim.drivers.device;

/** For going dark and closing, where one failure must not keep the rest from being tried. */
public final class Attempts {
    private Attempts() {}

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
