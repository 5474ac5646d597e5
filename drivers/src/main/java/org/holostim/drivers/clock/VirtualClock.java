package org.holostim.drivers.clock;

import java.time.Instant;

/** A clock that moves only when it is told to. */
public final class VirtualClock implements RigClock {
    private volatile Instant start;
    private volatile long nowNanos;

    public VirtualClock(Instant start) {
        this.start = start;
    }

    /** Never goes back: a time in the past leaves the clock where it is. */
    public synchronized void advanceTo(long nanos) {
        nowNanos = Math.max(nowNanos, nanos);
    }

    /** Steps the wall time alone, as a time server may. */
    public synchronized void setWallTime(Instant wallTime) {
        start = wallTime.minusNanos(nowNanos);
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
