package org.holostim.controller.plan;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.holostim.controller.galvo.Motion;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import tools.jackson.databind.node.ObjectNode;

/** A hologram that lights every target at once. The galvos may sweep it, or hold it aside to clear the zero-order block. */
final class HologramDraft implements Draft {
    /** Under the twin's 10 %, to leave room for what the controller's model of the optics leaves out. */
    private static final double MAX_POWER_ERROR = 0.08;

    private final Step step;
    private final Planner planner;
    private final PulseTrain train;
    private final Motion offset;
    /** What the galvos must do to shift the light by that offset of the SLM's. */
    private final Motion galvoOffset;

    private final Optional<Itinerary> itinerary;

    HologramDraft(Step step, Planner planner) {
        this.step = step;
        this.planner = planner;
        planner.requireReach(step.foci(), step.path());
        train = planner.train(step);
        offset = offset();
        SamplePoint stop = planner.rig.asGalvoStep(new SamplePoint(offset.x(), offset.y(), 0));
        galvoOffset = offset.equals(Motion.rest(0, 0)) ? offset : Motion.rest(stop.xUm(), stop.yUm());
        itinerary = step.engine().spiral().isEmpty() && offset.equals(Motion.rest(0, 0))
                ? Optional.empty()
                : Optional.of(new Itinerary(
                        step, planner, planner.pilot(step, "spiral"), train, List.of(galvoOffset), _ -> 1));
    }

    private Motion offset() {
        int hidden = Arrays.stream(step.lit())
                .filter(n -> planner.shadow.hides(step.target(n)))
                .findFirst()
                .orElse(-1);
        if (hidden < 0) {
            return Motion.rest(0, 0);
        }
        return planner.rig
                .galvos()
                .flatMap(galvos -> planner.shadow.clearingShift(step.foci().targets(), planner.reach, galvos.reachUm()))
                .map(shift -> Motion.rest(shift.xUm(), shift.yUm()))
                .orElseThrow(() -> Planner.outOfRange(
                        step.targetPath(hidden),
                        "lies in the shadow of the zero-order block, which covers %s µm around the axis, and %s; move x_um or y_um further out"
                                .formatted(
                                        Json.plain(planner.rig.optics().blockRadiusUm()),
                                        planner.rig.galvos().isPresent()
                                                ? "no offset of the galvos clears all targets"
                                                : "this rig has no galvos to offset")));
    }

    @Override
    public Step step() {
        return step;
    }

    @Override
    public PulseTrain train() {
        return train;
    }

    @Override
    public long marginSamples() {
        return itinerary.map(Itinerary::marginSamples).orElse(0L);
    }

    private Target onSlm(Target target) {
        return target.movedTo(target.at().plus(-offset.x(), -offset.y(), 0));
    }

    /** Shifted against the galvos, and with more light for targets that the block shades. */
    @Override
    public Optional<Foci> aim() {
        Foci asked = step.foci();
        List<Target> targets = asked.targets().stream().map(this::onSlm).toList();
        if (targets.stream().anyMatch(planner.shadow::isShaded)) {
            targets = targets.stream()
                    .map(target -> target.isLit()
                            ? target.withPowerMw(target.powerMw() / planner.shadow.passed(target))
                            : target)
                    .toList();
        }
        return Optional.of(new Foci(targets, asked.recipe(), asked.budgetMs()));
    }

    @Override
    public StepPlan plan(Optional<Solution> solution) {
        Rig rig = planner.rig;
        List<Target> targets = step.foci().targets();
        double[] shares = IntStream.range(0, targets.size())
                .mapToDouble(n -> planner.share(solution.orElseThrow(), n, onSlm(targets.get(n))))
                .toArray();
        // Targets asked for at the very limit would otherwise pass it by the hologram's small unevenness.
        double laserMw = Math.min(
                step.foci().totalPowerMw() / Arrays.stream(shares).sum(),
                targets.getFirst().pixels() > 0
                        ? Double.MAX_VALUE
                        : rig.limits().targetPowerMw()
                                / Arrays.stream(shares).max().orElseThrow());
        List<Double> expectedMw =
                Arrays.stream(shares).mapToObj(share -> share * laserMw).toList();
        for (int n = 0; n < targets.size(); n++) {
            double askedMw = targets.get(n).powerMw();
            if (!(Math.abs(expectedMw.get(n) - askedMw) <= MAX_POWER_ERROR * askedMw)) {
                throw Planner.outOfRange(
                        step.targetPath(n) + ".power_mw",
                        "is %s, but the best hologram found would give it %s; it may be too close to another target or far weaker than the rest, or the solver may need more time"
                                .formatted(Json.plain(askedMw), Json.plain(expectedMw.get(n))));
            }
        }
        Track flash = Track.level(planner.volts(laserMw, step.path() + "targets", "need"), train.litSamples());
        ObjectNode facts = Planner.withOffset(Json.object(), galvoOffset);
        itinerary.ifPresent(stops -> stops.describe(facts));
        return new StepPlan(
                step,
                solution,
                expectedMw,
                laserMw,
                laserMw * Arrays.stream(shares).sum(),
                laserMw * rig.optics().transmission(),
                train,
                Drive.of(_ -> flash, itinerary.map(stops -> stops::flight), facts));
    }
}
