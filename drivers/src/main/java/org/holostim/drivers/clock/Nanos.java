package org.holostim.drivers.clock;

/** Conversions between the clock's nanoseconds and the milliseconds of files and messages. */
public final class Nanos {
    public static final long NEVER = Long.MAX_VALUE;

    private Nanos() {}

    public static long ofMillis(double millis) {
        return Math.round(millis * 1e6);
    }

    public static double toMillis(long nanos) {
        return nanos / 1e6;
    }
}
