package org.holostim.controller.safety;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.holostim.controller.internal.light.AskedLight;
import org.holostim.controller.internal.light.Illumination;
import org.holostim.controller.internal.light.LitPattern;
import org.holostim.controller.internal.light.Region;
import org.holostim.controller.internal.refusal.Offenders;
import org.holostim.controller.internal.timing.Slot;
import org.holostim.controller.internal.timing.TriggerPace;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.rig.Limits;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.Rig;
import tools.jackson.databind.node.ObjectNode;

/**
 * Judges every plan's {@link Illumination} against the rig's limits, and knows nothing of the engine that makes it. Throws a
 * {@link Refusal} that says which limit, by how much, and for which targets.
 */
public final class Gate {
    /** Steady-state heating of mouse cortex, from Podgorski and Ranganathan 2016; see docs/safety.md. */
    private static final double DEGREES_PER_MW = 1.86 / 100;

    /** Proof that the gate has passed a step. Only the gate can make one, and the light switch takes nothing else. */
    public static final class Cleared {
        private final StepPlan plan;
        private final long leastGapNanos;
        private final double spareMj;

        private final Slot slot;

        private Cleared(StepPlan plan, long leastGapNanos, double spareMj, Slot slot) {
            this.slot = slot;
            this.plan = plan;
            this.leastGapNanos = leastGapNanos;
            this.spareMj = spareMj;
        }

        public StepPlan plan() {
            return plan;
        }

        /** It was judged to begin no sooner than this after the light of the step before, whatever its own onset says. */
        public long leastGapNanos() {
            return leastGapNanos;
        }

        /** How much may leak onto the targets while its whole command waits for triggers. */
        public double spareMj() {
            return spareMj;
        }

        public Slot slot() {
            return slot;
        }

        /** The same step, with the slow part of playing it done. */
        public Cleared laidOut() {
            return new Cleared(plan.laidOut(), leastGapNanos, spareMj, slot);
        }
    }

    /** A step's light, and the step as the client gave it, by which a refusal names the targets. */
    private record Declared(Step step, Illumination light) {}

    /** Judges the light that is on at one time. */
    private interface Rule {
        void judge(Step step, LitPattern pattern, Pose pose, Offenders offenders);
    }

    private final Rig rig;
    private final Limits limits;
    private final Dose dose;
    private final PowerRules powers;
    private final KeepOutRules keepOuts;

    public Gate(Rig rig, Dose dose) {
        this.rig = rig;
        this.limits = rig.limits();
        this.dose = dose;
        powers = new PowerRules(limits);
        keepOuts = new KeepOutRules(rig.keepOuts(), limits);
    }

    /** A gate with its own copy of the dose so far, for another thread to judge with. */
    public Gate snapshot() {
        return new Gate(rig, dose.trial());
    }

    /** A first look at the light as it was asked for, so that a hopeless command is refused before it is solved. */
    public void screen(List<Step> steps, Pose pose) {
        List<Declared> asked = steps.stream()
                .map(step -> new Declared(step, AskedLight.of(step, pose, limits.cellDiameterUm())))
                .toList();
        apply(asked, this::judgeTargets);
        judgeEnergy(steps.stream().mapToDouble(AskedLight::energyMj).sum(), 0);
        apply(asked, (step, pattern, _, offenders) -> powers.judgeCells(step, pattern, offenders));
    }

    /** A registration that has lost its image must not send the light far off. */
    public void judge(Pose pose) {
        Excess.of("transform_shift_um", pose.shiftUm(), limits.transformShiftUm(), "µm")
                .map(excess -> excess.reason("shift_x_um", "with shift_y_um and shift_z_um makes", ""))
                .or(() -> Excess.of(
                                "transform_rotation_deg",
                                Math.abs(pose.rotationDeg()),
                                limits.transformRotationDeg(),
                                "degrees")
                        .map(excess -> excess.reason("rotation_deg", "is", "")))
                .ifPresent(reason -> {
                    throw new Refusal(reason);
                });
    }

    /** Judges what the rig will really do, in steps that wait for no trigger. No other light may be played before them. */
    public List<Cleared> judge(List<StepPlan> plans, long nowNanos) {
        return judge(plans, nowNanos, 0);
    }

    /** The same for steps that may each wait so long for a trigger, with the shutter open. */
    public List<Cleared> judge(List<StepPlan> plans, long nowNanos, double triggerTimeoutMs) {
        return judge(
                plans,
                nowNanos,
                triggerTimeoutMs == 0
                        ? TriggerPace.NONE
                        : new TriggerPace(OptionalDouble.of(triggerTimeoutMs), Command.Pacing.DEFAULT));
    }

    /** Does the same for triggers that come no faster than a given pace. */
    public List<Cleared> judge(List<StepPlan> plans, long nowNanos, TriggerPace triggers) {
        apply(
                plans.stream()
                        .map(plan -> new Declared(plan.step(), plan.light()))
                        .toList(),
                (step, pattern, pose, offenders) -> {
                    judgeTargets(step, pattern, pose, offenders);
                    keepOuts.judgeStrays(step, pattern, pose, offenders);
                    powers.judgeCells(step, pattern, offenders);
                    powers.judgeIrradiance(step, pattern, offenders);
                });
        var free = new Timeline(plans, rig, triggers, false);
        double leakMj = free.leakMj();
        double energyMj = leakMj
                + plans.stream()
                        .mapToDouble(plan -> plan.targetsMw() * plan.train().weightedSeconds())
                        .sum();
        judgeEnergy(energyMj, leakMj);
        // A step is kept from its onset only where the average needs that.
        double waitS = plans.size() * triggers.timeoutMs().orElse(0) / 1000;
        Timeline timeline = fits(free, nowNanos, waitS)
                ? free
                : judgeAverage(new Timeline(plans, rig, triggers, true), nowNanos, waitS);
        double spareMj = Math.max(0, limits.commandEnergyMj() - energyMj);
        return IntStream.range(0, plans.size())
                .mapToObj(n -> new Cleared(plans.get(n), timeline.heldNanos(n), spareMj, timeline.slot(n)))
                .toList();
    }

    private static void apply(List<Declared> steps, Rule rule) {
        var offenders = new Offenders();
        for (Declared declared : steps) {
            declared.light()
                    .patterns()
                    .get()
                    .takeWhile(_ -> !offenders.isFull())
                    .forEachOrdered(pattern -> rule.judge(
                            declared.step(), pattern, declared.light().pose(), offenders));
        }
        offenders.refuseIfAny();
    }

    private void judgeTargets(Step step, LitPattern pattern, Pose pose, Offenders offenders) {
        for (Region region : pattern.regions()) {
            if (!offenders.isFull()) {
                powers.judgeTarget(step, region, offenders);
                keepOuts.judgeTarget(step, region, pose, offenders);
            }
        }
        powers.judgeTotal(step, pattern, offenders);
    }

    private void judgeEnergy(double energyMj, double leakMj) {
        Excess.of("command_energy_mj", energyMj, limits.commandEnergyMj(), "mJ").ifPresent(excess -> {
            throw new Refusal(excess.reason(
                    "duration_ms",
                    "makes the command's energy",
                    leakMj == 0
                            ? ""
                            : "; the modulator leaks " + Json.plain(leakMj) + " mJ of that while the shutter is open"));
        });
    }

    private boolean fits(Timeline timeline, long startNanos, double waitS) {
        return !Excess.exceeds(peakAverageMw(timeline, startNanos, waitS), limits.averagePowerMw());
    }

    private double peakAverageMw(Timeline timeline, long startNanos, double waitS) {
        return averageMw(timeline.peakMj(dose, startNanos, waitS, limits.averageWindowS()));
    }

    /** Returns the timeline if it fits. */
    private Timeline judgeAverage(Timeline timeline, long nowNanos, double waitS) {
        if (fits(timeline, nowNanos, waitS)) {
            return timeline;
        }
        // Waiting never makes it worse, so the shortest wait can be found by halving.
        int tooSoon = 0;
        int enough = Dose.BINS + 1;
        boolean ever = fits(timeline, nowNanos + enough * dose.binNanos(), waitS);
        while (ever && enough - tooSoon > 1) {
            int middle = (tooSoon + enough) / 2;
            if (fits(timeline, nowNanos + middle * dose.binNanos(), waitS)) {
                enough = middle;
            } else {
                tooSoon = middle;
            }
        }
        long waitMs = Math.ceilDiv((enough + 1) * dose.binNanos(), 1_000_000);
        Reason reason = new Excess(
                        "average_power_mw", peakAverageMw(timeline, nowNanos, waitS), limits.averagePowerMw(), "mW")
                .reason(
                        "targets",
                        "would bring all light in the tissue, averaged over " + Json.plain(limits.averageWindowS())
                                + " s, to",
                        (fits(timeline, nowNanos, 0)
                                        ? "; the modulator leaks while a trigger is awaited, so shorten trigger_timeout_ms"
                                        : "")
                                + (ever ? "; retry in " + waitMs + " ms" : "; waiting will not help"));
        reason.details().put("retry_after_ms", ever ? Long.valueOf(waitMs) : null);
        throw new Refusal(reason);
    }

    private double averageMw(double energyMj) {
        return limits.imagingPowerMw() + energyMj / limits.averageWindowS();
    }

    /** The running average's part of the status. */
    public ObjectNode status(long nowNanos) {
        double averageMw = averageMw(dose.energyMj(nowNanos));
        return Json.object()
                .put("average_power_mw", Json.rounded(averageMw))
                .put(
                        "budget_left_mj",
                        Json.rounded(Math.max(0, limits.averagePowerMw() - averageMw) * limits.averageWindowS()))
                .put("temperature_rise_estimate_c", Json.rounded(DEGREES_PER_MW * averageMw));
    }
}
