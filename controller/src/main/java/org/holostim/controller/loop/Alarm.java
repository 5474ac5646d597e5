package org.holostim.controller.loop;

import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;

/** The soonest of the times that a playout found itself waiting for in its last turn. */
final class Alarm {
    private final RigClock clock;
    private long wakeNanos;

    Alarm(RigClock clock) {
        this.clock = clock;
    }

    void clear() {
        wakeNanos = Nanos.NEVER;
    }

    /** Whether that time has come. If not, the playout is woken then. */
    boolean reached(long nanos) {
        boolean reached = clock.nowNanos() >= nanos;
        wakeNanos = reached ? wakeNanos : Math.min(wakeNanos, nanos);
        return reached;
    }

    void after(long nanos) {
        wakeNanos = Math.min(wakeNanos, clock.nowNanos() + nanos);
    }

    long wakeNanos() {
        return wakeNanos;
    }
}
