package org.holostim.controller.plan;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.LaserSpec;
import org.holostim.drivers.rig.Rig;

/** Works out what the SLM and the laser must do to give each target its power. Throws {@link Refusal} when they cannot. */
public final class Planner {
    /** Under the twin's 10 %, to leave room for what the controller's model of the optics leaves out. */
    private static final double MAX_POWER_ERROR = 0.08;

    private static final double MAX_DURATION_ERROR = 0.2;

    private final Rig rig;
    private final Reach reach;
    private final BlockShadow shadow;

    public Planner(Rig rig) {
        this.rig = rig;
        reach = Reach.of(rig.slm(), rig.optics());
        shadow = new BlockShadow(rig);
    }

    public void requireReach(Foci foci, String path) {
        for (int n = 0; n < foci.targets().size(); n++) {
            Reach.Objection objection =
                    reach.objection(foci.targets().get(n).at()).orElse(null);
            if (objection != null) {
                throw outOfRange(path + "targets[" + n + "]." + objection.field(), objection.problem());
            }
        }
    }

    public Optional<String> shadowWarning(Foci foci) {
        return shadow.warning(foci.targets());
    }

    /** All that can be checked before solving. */
    public void requireFeasible(Command.Light command) {
        if (command instanceof Command.Sequence sequence
                && sequence.triggerTimeoutMs().isPresent()
                && !rig.lines().trigger()) {
            throw new Refusal(Reason.inField(
                    Code.UNSUPPORTED, "advance", "asks for a trigger, but this rig has no trigger line"));
        }
        Step previous = null;
        double previousEndMs = 0;
        for (Step step : command.steps()) {
            requireReach(step.foci(), step.path());
            requireClearOfBlock(step);
            double litMs = Nanos.toMillis(
                    PulseTrain.of(step, rig.laser().sampleRateHz()).pulseNanos());
            if (litMs < (1 - MAX_DURATION_ERROR) * step.durationMs()) {
                throw outOfRange(
                        step.path() + "duration_ms",
                        "is too short for the modulator's clock of "
                                + Json.plain(rig.laser().sampleRateHz()) + " Hz");
            }
            double earliestMs = previous == null ? 0 : previousEndMs + changeoverMs(previous, step);
            double atMs = step.atMs().orElse(earliestMs);
            if (atMs < earliestMs - 1e-9) {
                throw outOfRange(
                        step.path() + "at_ms",
                        "is %s, but the rig cannot be ready before %s"
                                .formatted(Json.plain(atMs), Json.plain(Math.ceil(100 * earliestMs) / 100)));
            }
            previous = step;
            previousEndMs = atMs + step.spanMs();
        }
    }

    private double changeoverMs(Step from, Step to) {
        return Math.max(rig.laser().shutterOpenMs(), from.foci().equals(to.foci()) ? 0 : settleMs());
    }

    /** From writing a frame until it is sure to have settled: a whole refresh, since its phase is unknown, and the crystal. */
    public double settleMs() {
        return 1000 / rig.slm().refreshHz() + rig.slm().settleMs();
    }

    private void requireClearOfBlock(Step step) {
        for (int n = 0; n < step.foci().targets().size(); n++) {
            Target target = step.foci().targets().get(n);
            if (target.isLit() && shadow.hides(target.at())) {
                throw outOfRange(
                        step.targetPath(n),
                        "lies in the shadow of the zero-order block, which covers %s µm around the axis; move x_um or y_um further out"
                                .formatted(Json.plain(rig.optics().blockRadiusUm())));
            }
        }
    }

    /** What to ask of the solver: more light for targets that the block shades. */
    public Foci aim(Step step) {
        Foci asked = step.foci();
        if (asked.targets().stream().noneMatch(shadow::isShaded)) {
            return asked;
        }
        List<Target> boosted = asked.targets().stream()
                .map(target -> target.isLit()
                        ? target.withPowerMw(target.powerMw() / shadow.transmission(target.at()))
                        : target)
                .toList();
        return new Foci(boosted, asked.recipe(), asked.budgetMs());
    }

    public StepPlan plan(Step step, Solution solution) {
        List<Target> targets = step.foci().targets();
        double modulated = rig.optics().transmission() * (1 - rig.slm().zeroOrderFraction());
        double[] shares = IntStream.range(0, targets.size())
                .mapToDouble(n -> modulated
                        * solution.hologram().share(n)
                        * shadow.transmission(targets.get(n).at()))
                .toArray();
        // Targets asked for at the very limit would otherwise pass it by the hologram's small unevenness.
        double laserMw = Math.min(
                step.foci().totalPowerMw() / Arrays.stream(shares).sum(),
                rig.limits().targetPowerMw() / Arrays.stream(shares).max().orElseThrow());
        List<Double> expectedMw =
                Arrays.stream(shares).mapToObj(share -> share * laserMw).toList();
        for (int n = 0; n < targets.size(); n++) {
            double askedMw = targets.get(n).powerMw();
            if (!(Math.abs(expectedMw.get(n) - askedMw) <= MAX_POWER_ERROR * askedMw)) {
                throw outOfRange(
                        step.targetPath(n) + ".power_mw",
                        "is %s, but the best hologram found would give it %s; it may be too close to another target or far weaker than the rest, or the solver may need more time"
                                .formatted(Json.plain(askedMw), Json.plain(expectedMw.get(n))));
            }
        }
        LaserSpec laser = rig.laser();
        if (laserMw > laser.maxPowerMw()) {
            throw outOfRange(
                    step.path() + "targets",
                    "need %s mW from the laser, which has %s"
                            .formatted(Json.plain(laserMw), Json.plain(laser.maxPowerMw())));
        }
        double volts = laser.halfWaveVolts() * 2 / Math.PI * StrictMath.asin(Math.sqrt(laserMw / laser.maxPowerMw()));
        return new StepPlan(
                step,
                solution,
                expectedMw,
                laserMw,
                laserMw * rig.optics().transmission(),
                volts,
                PulseTrain.of(step, laser.sampleRateHz()));
    }

    private static Refusal outOfRange(String field, String problem) {
        return new Refusal(Reason.inField(Code.OUT_OF_RANGE, field, problem));
    }
}
