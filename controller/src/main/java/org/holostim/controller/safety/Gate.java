package org.holostim.controller.safety;

import java.util.Collections;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.holostim.controller.galvo.Spiral;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.PulseTrain;
import org.holostim.controller.plan.Schedule;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Engine;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Step;
import org.holostim.controller.shape.Bitmap;
import org.holostim.controller.shape.Disc;
import org.holostim.drivers.rig.KeepOut;
import org.holostim.drivers.rig.Limits;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.Rig;
import tools.jackson.databind.node.ObjectNode;

/** Judges every plan against the rig's limits. Throws a {@link Refusal} that says which limit, and by how much. */
public final class Gate {
    /** Steady-state heating of mouse cortex, from Podgorski and Ranganathan 2016; see docs/safety.md. */
    private static final double DEGREES_PER_MW = 1.86 / 100;

    /** Lets a sum that is at the limit but for floating-point rounding through. */
    private static final double ROUNDING = 1 + 1e-9;

    /** Proof that the gate has passed a step. Only the gate can make one, and the light switch takes nothing else. */
    public static final class Cleared {
        private final StepPlan plan;

        private Cleared(StepPlan plan) {
            this.plan = plan;
        }

        public StepPlan plan() {
            return plan;
        }
    }

    private final Rig rig;
    private final Limits limits;
    private final Dose dose;

    public Gate(Rig rig, Dose dose) {
        this.rig = rig;
        this.limits = rig.limits();
        this.dose = dose;
    }

    /** A first look at what was asked for, so that a hopeless command is refused before it is solved. */
    private void screen(List<Step> steps) {
        double energyMj = 0;
        for (Step step : steps) {
            judgePowers(step, n -> step.foci().targets().get(n).powerMw());
            // The other engines share the duration among the targets, in a way that only their plans know.
            if (step.engine() instanceof Engine.Slm || step.engine() instanceof Engine.Galvo) {
                energyMj += step.foci().totalPowerMw() * step.durationMs() * step.repeats() / 1000;
            }
        }
        judgeEnergy(energyMj);
    }

    /** A keep-out volume may be a vessel that moves with the tissue or a pipette that does not, so both places count. */
    public void screen(List<Step> steps, Pose pose) {
        screen(steps);
        if (!pose.isAtRest()) {
            screen(steps.stream().map(step -> step.moved(pose)).toList());
        }
    }

    /** A registration that has lost its image must not send the light far off. */
    public void judge(Pose pose) {
        if (exceeds(pose.shiftUm(), limits.transformShiftUm())) {
            throw over(
                    "transform_shift_um",
                    "shift_x_um",
                    "with shift_y_um and shift_z_um makes",
                    pose.shiftUm(),
                    limits.transformShiftUm(),
                    "µm",
                    "");
        }
        if (exceeds(Math.abs(pose.rotationDeg()), limits.transformRotationDeg())) {
            throw over(
                    "transform_rotation_deg",
                    "rotation_deg",
                    "is",
                    Math.abs(pose.rotationDeg()),
                    limits.transformRotationDeg(),
                    "degrees",
                    "");
        }
    }

    /** Judges what the rig will really do. No other light may be played between now and these steps. */
    public List<Cleared> judge(List<StepPlan> plans, long nowNanos) {
        double energyMj = 0;
        for (StepPlan plan : plans) {
            judgePowers(plan.step(), plan.expectedMw()::get);
            plan.solution().ifPresent(solution -> judgeIrradiance(plan, solution));
            energyMj += plan.targetsMw() * plan.train().weightedSeconds();
        }
        judgeEnergy(energyMj);
        judgeAverage(plans, nowNanos);
        return plans.stream().map(Cleared::new).toList();
    }

    private void judgePowers(Step step, IntToDoubleFunction powerMw) {
        double totalMw = 0;
        for (int n = 0; n < step.foci().targets().size(); n++) {
            double mw = powerMw.applyAsDouble(n);
            // A picture may span many cells, so it is the irradiance that limits it.
            if (step.target(n).pixels() == 0 && exceeds(mw, limits.targetPowerMw())) {
                throw over(
                        "target_power_mw",
                        step.targetPath(n) + ".power_mw",
                        "is",
                        mw,
                        limits.targetPowerMw(),
                        "mW",
                        "");
            }
            if (mw > 0) {
                judgePlace(step, n);
            }
            totalMw = step.engine() instanceof Engine.Slm ? totalMw + mw : Math.max(totalMw, mw);
        }
        if (exceeds(totalMw, limits.totalPowerMw())) {
            throw over(
                    "total_power_mw",
                    step.path() + "targets",
                    "have a total power_mw of",
                    totalMw,
                    limits.totalPowerMw(),
                    "mW",
                    "");
        }
    }

    private void judgeIrradiance(StepPlan plan, Solution solution) {
        double strongestMw = Collections.max(plan.expectedMw());
        double peak = strongestMw * solution.hologram().peakPerUm2();
        if (exceeds(peak, limits.peakIrradianceMwPerUm2())) {
            throw over(
                    "peak_irradiance_mw_per_um2",
                    plan.step().targetPath(plan.expectedMw().indexOf(strongestMw)) + ".power_mw",
                    "makes the peak irradiance",
                    peak,
                    limits.peakIrradianceMwPerUm2(),
                    "mW/µm²",
                    "");
        }
    }

    /** Of a target's light, when each part of it sweeps a circle. */
    private static double depthUm(KeepOut volume, Target target, double sweptUm) {
        if (target.shape().orElse(null) instanceof Bitmap picture) {
            return target.cover().stream()
                    .mapToDouble(
                            at -> volume.depthUm(at, sweptUm + picture.cover().radiusUm()))
                    .max()
                    .orElseThrow();
        }
        return volume.depthUm(
                target.at(), sweptUm + (target.shape().orElse(null) instanceof Disc disc ? disc.diameterUm() / 2 : 0));
    }

    private void judgePlace(Step step, int n) {
        double sweptUm = step.engine() instanceof Engine.Scan
                ? rig.galvos().map(galvos -> galvos.somaDiameterUm() / 2).orElse(0.0)
                : step.engine().spiral().map(Spiral::radiusUm).orElse(0.0);
        for (KeepOut volume : rig.keepOuts()) {
            double depthUm = depthUm(volume, step.target(n), sweptUm);
            if (step.engine() instanceof Engine.Scan) {
                // A scan's plane may pass through a soma anywhere.
                depthUm = Math.max(depthUm, volume.depthUm(step.target(n).at()) + sweptUm);
            }
            if (depthUm >= 0) {
                var reason = Reason.inField(
                        Code.LIMIT,
                        step.targetPath(n),
                        (sweptUm > 0 ? "is swept to " : "lies ") + Json.plain(depthUm)
                                + " µm inside the keep-out volume " + Json.quoted(volume.name()));
                reason.details()
                        .put("limit", "keep_out")
                        .put("volume", volume.name())
                        .put("depth_um", Json.rounded(depthUm));
                throw new Refusal(reason);
            }
        }
    }

    private void judgeEnergy(double energyMj) {
        if (exceeds(energyMj, limits.commandEnergyMj())) {
            throw over(
                    "command_energy_mj",
                    "duration_ms",
                    "makes the command's energy",
                    energyMj,
                    limits.commandEnergyMj(),
                    "mJ",
                    "");
        }
    }

    private void judgeAverage(List<StepPlan> plans, long nowNanos) {
        double peakMw = peakAverageMw(plans, nowNanos);
        if (!exceeds(peakMw, limits.averagePowerMw())) {
            return;
        }
        // Waiting never makes it worse, so the shortest wait can be found by halving.
        int tooSoon = 0;
        int enough = Dose.BINS + 1;
        boolean ever = !exceeds(peakAverageMw(plans, nowNanos + enough * dose.binNanos()), limits.averagePowerMw());
        while (ever && enough - tooSoon > 1) {
            int middle = (tooSoon + enough) / 2;
            if (exceeds(peakAverageMw(plans, nowNanos + middle * dose.binNanos()), limits.averagePowerMw())) {
                tooSoon = middle;
            } else {
                enough = middle;
            }
        }
        long waitMs = Math.ceilDiv((enough + 1) * dose.binNanos(), 1_000_000);
        String verb =
                "would bring all light in the tissue, averaged over " + Json.plain(limits.averageWindowS()) + " s, to";
        Refusal refusal = over(
                "average_power_mw",
                "targets",
                verb,
                peakMw,
                limits.averagePowerMw(),
                "mW",
                ever ? "; retry in " + waitMs + " ms" : "; waiting will not help");
        refusal.reason().details().put("retry_after_ms", ever ? Long.valueOf(waitMs) : null);
        throw refusal;
    }

    /** Plays the steps as early as they could ever be. Real ones are only later and further apart, which is no worse. */
    private double peakAverageMw(List<StepPlan> plans, long startNanos) {
        Dose trial = dose.trial();
        var schedule = new Schedule(startNanos);
        long endNanos = startNanos;
        for (StepPlan plan : plans) {
            long onsetNanos = Math.max(endNanos, schedule.dueNanos(plan.step()));
            schedule.began(plan.step(), onsetNanos);
            PulseTrain train = plan.train();
            for (int flash = 0; flash < train.flashes(); flash++) {
                long flashNanos = onsetNanos + train.onsetNanos(flash);
                trial.add(flashNanos, flashNanos + train.flashNanos(), train.weight(flash) * plan.tissueMw());
            }
            endNanos = onsetNanos + train.spanNanos();
        }
        return averageMw(trial.peakMj());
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

    /** Written so that NaN exceeds every limit. */
    private static boolean exceeds(double value, double allowed) {
        return !(value <= allowed * ROUNDING);
    }

    private static Refusal over(
            String limit, String field, String verb, double value, double allowed, String unit, String advice) {
        var reason = Reason.inField(
                Code.LIMIT,
                field,
                "%s %s %s, which is %s %s over the limit %s = %s%s"
                        .formatted(
                                verb,
                                Json.plain(value),
                                unit,
                                Json.plain(value - allowed),
                                unit,
                                limit,
                                Json.plain(allowed),
                                advice));
        reason.details()
                .put("limit", limit)
                .put("allowed", allowed)
                .put("excess", Json.rounded(Math.min(value - allowed, Double.MAX_VALUE / 2)));
        return new Refusal(reason);
    }
}
