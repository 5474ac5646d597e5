package org.holostim.drivers.clock;

import java.time.Instant;

/** The time on a rig. Deadlines use {@link #nowNanos}; wall time is only for people and for expiry. */
public interface RigClock {
    /** Monotonic, and counted from the clock's creation, so readings are never negative. */
    long nowNanos();

    Instant wallTime();

    static RigClock system() {
        long originNanos = System.nanoTime();
        return new RigClock() {
            @Override
            public long nowNanos() {
                return System.nanoTime() - originNanos;
            }

            @Override
            public Instant wallTime() {
                return Instant.now();
            }
        };
    }
}
