package org.holostim.controller.loop;

import java.util.ArrayDeque;
import java.util.Deque;
import org.holostim.controller.internal.shutter.ShutterTimes;
import org.holostim.controller.internal.timing.Changeover;
import org.holostim.controller.internal.timing.Slot;
import org.holostim.controller.plan.PulseTrain;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.safety.Dose;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.Limits;

/**
 * Keeps the average within its limit while a sequence catches up. The gate has judged the steps at certain distances, and any step
 * that comes closer to an earlier one must be shown to fit. A step's shift is its onset less the one that was judged.
 */
final class Pacer {
    /** The end of a step, and its shift. */
    private record Shift(long endNanos, long nanos) {}

    /** The board's clock is dated afresh at each look, which moves an onset by less than this. */
    private static final long JITTER_NANOS = 100_000;

    private final Cast cast;
    private final Performance performance;
    private final long windowNanos;
    private final double allowedMj;

    /** The largest shift within the window is first, and each later one is smaller. */
    private final Deque<Shift> shifts = new ArrayDeque<>();

    Pacer(Cast cast, Performance performance) {
        this.cast = cast;
        this.performance = performance;
        Limits limits = cast.rig().limits();
        windowNanos = Nanos.ofMillis(1000 * limits.averageWindowS());
        allowedMj = (limits.averagePowerMw() - limits.imagingPowerMw()) * limits.averageWindowS();
    }

    void note(int step, long onsetNanos) {
        var shift = new Shift(
                onsetNanos + cast.plan(step).train().spanNanos(),
                onsetNanos - cast.slot(step).onsetNanos());
        while (!shifts.isEmpty() && shifts.getLast().nanos() <= shift.nanos()) {
            shifts.removeLast();
        }
        shifts.add(shift);
    }

    /** The first time from then on at which the step may begin. */
    long earliestNanos(int step, long wantedNanos) {
        Dose dose = cast.parts().dose();
        while (!shifts.isEmpty() && shifts.element().endNanos() + windowNanos + dose.binNanos() < wantedNanos) {
            shifts.remove();
        }
        long judgedNanos = shifts.isEmpty()
                ? 0
                : cast.slot(step).onsetNanos() + shifts.element().nanos();
        if (wantedNanos >= judgedNanos - JITTER_NANOS) {
            return wantedNanos;
        }
        Dose cued = dose.trial();
        for (Performance.Cue cue : performance.cues()) {
            add(
                    cued,
                    cue.step(),
                    performance.board.nanosAt(cue.onsetSample()),
                    cue.step() == performance.current() ? performance.board.nanosAt(performance.board.played()) : 0);
        }
        for (long onsetNanos = wantedNanos;
                onsetNanos < judgedNanos;
                onsetNanos = (Math.floorDiv(onsetNanos, dose.binNanos()) + 1) * dose.binNanos()) {
            Dose trial = cued.trial();
            add(trial, step, onsetNanos, 0);
            if (trial.peakMj() <= allowedMj) {
                return onsetNanos;
            }
        }
        return judgedNanos;
    }

    /** The leak is taken to pass throughout the step and the time that the shutter may be open before it. */
    private void add(Dose dose, int step, long onsetNanos, long bookedNanos) {
        StepPlan plan = cast.plan(step);
        PulseTrain train = plan.train();
        double leakMw = plan.light().leak().tissueMw();
        Slot slot = cast.slot(step);
        long fromNanos = onsetNanos
                - Nanos.ofMillis(cast.rig().laser().shutterOpenMs())
                - (slot.blade() == Changeover.Blade.STAYS_OPEN ? slot.gapNanos() : ShutterTimes.PRE_ROLL_NANOS);
        for (int flash = 0; flash < train.flashes(); flash++) {
            long flashNanos = onsetNanos + train.onsetNanos(flash);
            if (leakMw > 0) {
                dose.add(Math.max(fromNanos, bookedNanos), flashNanos, leakMw);
            }
            fromNanos = flashNanos + train.flashNanos();
            dose.add(Math.max(flashNanos, bookedNanos), fromNanos, train.weight(flash) * plan.tissueMw());
        }
    }
}
