package org.holostim.drivers.clock;

import java.time.Instant;

/** A clock that moves only when it is told to. */
public final class VirtualClock implements RigClock {
    private final Instant start;
    private volatile long nowNanos;

    public VirtualClock(Instant start) {
        this.start = start;
    }

    /** Never goes back: a time in the past leaves the clock where it is. */
    public synchronized void advanceTo(long nanos) {
        nowNanos = Math.max(nowNanos, nanos);
    }

    @Override
    public long nowNanos() {
        return nowNanos;
    }

    @Override
    public Instant wallTime() {
        return start.plusNanos(nowNanos);
    }
}
