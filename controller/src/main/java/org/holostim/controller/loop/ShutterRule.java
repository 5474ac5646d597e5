package org.holostim.controller.loop;

import org.holostim.controller.internal.shutter.ShutterTimes;
import org.holostim.controller.internal.timing.Changeover;
import org.holostim.drivers.clock.Nanos;

/** Opens the shutter for the next step of a sequence, and closes it in any darkness that is long or was not foreseen. */
record ShutterRule(Cast cast, Performance performance) {
    /**
     * Returns whether the step may be handed to the board.
     *
     * @param ready whether it has all else that it needs
     * @param soonestNanos when its light can begin
     * @param delayed whether that is later than the gate took it to be, with the shutter open
     */
    boolean serves(int step, boolean ready, long soonestNanos, boolean delayed) {
        Alarm alarm = performance.alarm;
        Changeover.Blade blade = cast.slot(step).blade();
        boolean imminent = ready && alarm.reached(soonestNanos - earlyNanos());
        boolean foreseen = blade == Changeover.Blade.STAYS_OPEN && !delayed;
        boolean mustCycle = blade == Changeover.Blade.CYCLES && !performance.hasReopened();
        if (performance.isOpen()
                && performance.cues().isEmpty()
                && (mustCycle || (!imminent && (!foreseen || alarm.reached(idleUntilNanos(step)))))) {
            performance.closeShutter();
        }
        if (!performance.isOpen() && imminent) {
            performance.openShutter();
        }
        return ready
                && performance.isOpen()
                && (blade != Changeover.Blade.CYCLES || performance.hasReopened())
                && (imminent || foreseen);
    }

    /** How long before the light the order to open is given. */
    long earlyNanos() {
        return ShutterTimes.PRE_ROLL_NANOS + Nanos.ofMillis(cast.rig().laser().shutterOpenMs());
    }

    /** A leak was judged only for the gap that was asked for. With none, the shutter is spared for a while longer. */
    private long idleUntilNanos(int step) {
        return performance.lastEndNanos()
                + cast.slot(step).gapNanos()
                + (cast.rig().laser().powerMw(0) > 0
                        ? 0
                        : Nanos.ofMillis(cast.rig().timing().shutterHoldMs()));
    }
}
