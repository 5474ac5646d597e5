package org.holostim.controller.safety;

import java.util.Arrays;
import java.util.List;
import org.holostim.controller.internal.shutter.ShutterTimes;
import org.holostim.controller.internal.timing.Changeover;
import org.holostim.controller.internal.timing.Slot;
import org.holostim.controller.internal.timing.TriggerPace;
import org.holostim.controller.plan.PulseTrain;
import org.holostim.controller.plan.Schedule;
import org.holostim.controller.plan.StepPlan;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.LaserSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.Timing;

/**
 * A command's light over time, with no gap between two steps longer than it will really be. Longer gaps only spread the same
 * light further, so what passes here passes on the rig.
 */
final class Timeline {
    /** How much longer than the devices need a step without an onset may take to begin, before it delays one that has one. */
    private static final long SLIP_NANOS = 10_000_000;

    /** For the computer to start a waveform once the shutter is open, and to see its end. */
    private static final long HOST_NANOS = 5_000_000;

    /** Receives a stretch of steady light. */
    private interface Light {
        void accept(long startNanos, long endNanos, double tissueMw);
    }

    private final List<StepPlan> plans;
    private final LaserSpec laser;

    /** From the end of the step before, or from the start. */
    private final long[] gapNanos;

    /** The least gaps that the rig will not keep by itself, and so must be made to. */
    private final long[] heldNanos;

    /** How long the shutter may be open around each step's train. */
    private final long[] marginNanos;

    private final Slot[] slots;

    /** @param slips whether steps without an onset are held to a small slip, and not taken to be as late as they can be */
    Timeline(List<StepPlan> plans, Rig rig, TriggerPace triggers, boolean slips) {
        this.plans = plans;
        laser = rig.laser();
        gapNanos = new long[plans.size()];
        heldNanos = new long[plans.size()];
        marginNanos = new long[plans.size()];
        slots = new Slot[plans.size()];
        var changeover = new Changeover(rig);
        long bladeNanos = Nanos.ofMillis(laser.shutterOpenMs());
        boolean mayBeStored = rig.timing().preloadedFrames() > 0 && !triggers.isTriggered();
        long frameNanos = Nanos.ofMillis(
                (mayBeStored ? 0 : changeover.refreshMs()) + rig.slm().settleMs());
        boolean stepByStep = rig.timing().equals(Timing.STEP_BY_STEP);
        var schedule = new Schedule(0);
        long endNanos = 0;
        int untimed = 0;
        for (int n = 0; n < plans.size(); n++) {
            StepPlan plan = plans.get(n);
            boolean timed = plan.step().atMs().isPresent();
            long leastNanos = 0;
            if (n > 0) {
                StepPlan before = plans.get(n - 1);
                boolean waitsForBlade =
                        (!timed && !triggers.isTriggered()) || blade(changeover, n, 0) == Changeover.Blade.CYCLES;
                leastNanos = triggers.delayNanos(n)
                        + Math.max(
                                Math.max(waitsForBlade ? bladeNanos : 0, changesFrame(before, plan) ? frameNanos : 0),
                                triggers.deafNanos()
                                        - triggers.delayNanos(n - 1)
                                        - before.train().spanNanos());
            }
            long askedNanos = Math.max(leastNanos, schedule.dueNanos(plan.step()) - endNanos);
            long darkNanos = Math.max(0, askedNanos - triggers.delayNanos(n));
            Changeover.Blade blade = blade(changeover, n, darkNanos);
            gapNanos[n] =
                    untimed == 0 ? askedNanos : Math.max(leastNanos, slips ? askedNanos - untimed * SLIP_NANOS : 0);
            heldNanos[n] = timed && untimed > 0 && slips ? gapNanos[n] : 0;
            marginNanos[n] = bladeNanos
                    + HOST_NANOS
                    + plan.light().leak().marginNanos()
                    + triggers.delayNanos(n)
                    + (blade == Changeover.Blade.STAYS_OPEN
                            ? darkNanos
                            : timed || triggers.deafNanos() > 0 ? Math.min(askedNanos, ShutterTimes.PRE_ROLL_NANOS) : 0)
                    // A late step may have to open the shutter a second time, and wait for its frame behind it.
                    + (stepByStep || n == 0 ? 0 : frameNanos);
            slots[n] = new Slot(
                    n == 0
                            ? 0
                            : slots[n - 1].onsetNanos()
                                    + plans.get(n - 1).train().spanNanos()
                                    + gapNanos[n],
                    darkNanos,
                    blade);
            schedule.began(plan.step(), endNanos + askedNanos);
            endNanos += askedNanos + plan.train().spanNanos();
            // The first step sets the schedule's zero, so it cannot slip against it.
            untimed = timed || n == 0 ? 0 : untimed + 1;
        }
    }

    private Changeover.Blade blade(Changeover changeover, int step, long gap) {
        return step == 0
                ? Changeover.Blade.CYCLES
                : changeover.blade(
                        plans.get(step - 1).solution().isPresent(),
                        plans.get(step).solution().isPresent(),
                        gap);
    }

    Slot slot(int step) {
        return slots[step];
    }

    private static boolean changesFrame(StepPlan from, StepPlan to) {
        return from.solution().isPresent()
                && to.solution().isPresent()
                && !from.solution().get().checksum().equals(to.solution().get().checksum());
    }

    long heldNanos(int step) {
        return heldNanos[step];
    }

    /** What leaks onto the targets, without any wait for a trigger. */
    double leakMj() {
        double mj = 0;
        for (int n = 0; n < plans.size(); n++) {
            double mw = plans.get(n).light().leak().targetsMw();
            long[] nanos = {0};
            forEachLeak(n, (from, to, _) -> nanos[0] += to - from);
            mj += mw * nanos[0] / 1e9;
        }
        return mj;
    }

    /**
     * The most that a window will hold, on top of a dose that has been delivered.
     *
     * @param waitS how long the shutter may stand open for triggers, in all
     */
    double peakMj(Dose delivered, long startNanos, double waitS, double windowS) {
        Dose trial = delivered.trial();
        long onsetNanos = startNanos;
        double leakMw = 0;
        for (int n = 0; n < plans.size(); n++) {
            StepPlan plan = plans.get(n);
            PulseTrain train = plan.train();
            var shutter = new ShutterTimes(train, laser);
            onsetNanos += gapNanos[n];
            for (int flash = 0; flash < train.flashes(); flash++) {
                leakBefore(n, flash, shutter, onsetNanos, trial::add);
                long flashNanos = onsetNanos + train.onsetNanos(flash);
                trial.add(flashNanos, flashNanos + train.flashNanos(), train.weight(flash) * plan.tissueMw());
            }
            onsetNanos += train.spanNanos();
            leakMw = Math.max(leakMw, plan.light().leak().tissueMw());
        }
        // A step's margin is all put before it, so one more may fall into the same window.
        return trial.peakMj()
                + leakMw
                        * Math.min(
                                windowS,
                                waitS + Arrays.stream(marginNanos).max().orElse(0) / 1e9);
    }

    private void forEachLeak(int step, Light light) {
        PulseTrain train = plans.get(step).train();
        var shutter = new ShutterTimes(train, laser);
        for (int flash = 0; flash < train.flashes(); flash++) {
            leakBefore(step, flash, shutter, 0, light);
        }
    }

    private void leakBefore(int step, int flash, ShutterTimes shutter, long onsetNanos, Light light) {
        double mw = plans.get(step).light().leak().tissueMw();
        if (mw == 0) {
            return;
        }
        PulseTrain train = plans.get(step).train();
        long fromNanos = flash == 0 ? -marginNanos[step] : train.onsetNanos(flash - 1) + train.flashNanos();
        ShutterTimes.Gap gap = flash == 0 ? null : shutter.before(flash).orElse(null);
        if (gap != null) {
            light.accept(onsetNanos + fromNanos, onsetNanos + gap.closeNanos() + HOST_NANOS, mw);
        }
        light.accept(
                onsetNanos + (gap == null ? fromNanos : gap.openNanos()), onsetNanos + train.onsetNanos(flash), mw);
    }
}
