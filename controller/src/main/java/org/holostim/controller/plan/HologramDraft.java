package org.holostim.controller.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.galvo.Motion;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.light.Extent;
import org.holostim.controller.internal.light.Illumination;
import org.holostim.controller.internal.refusal.Offenders;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Engine;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;
import tools.jackson.databind.node.ObjectNode;

/** A hologram that lights every target at once. The galvos may sweep it, carry its field to a group, or hold it aside to clear the zero-order block. */
final class HologramDraft implements Draft {

    /** That of a random cloud, which serves until the hologram is solved. */
    static final double USUAL_EFFICIENCY = Math.PI / 4;

    private final MappedStep mapped;
    private final Step step;
    private final Planner planner;
    private final PulseTrain train;
    private final Motion offset;
    /** What the galvos must do to shift the light by that offset of the SLM's, and to carry its field. */
    private final Motion galvoOffset;

    private final Optional<Itinerary> itinerary;

    HologramDraft(MappedStep mapped, Planner planner) {
        this.mapped = mapped;
        step = mapped.sent();
        this.planner = planner;
        planner.requireReach(mapped);
        mapped.require(
                step.lit(),
                n -> planner.stopObjection(
                        step.target(n),
                        Math.abs(step.target(n).at().xUm())
                                        >= Math.abs(step.target(n).at().yUm())
                                ? "x_um"
                                : "y_um"));
        if (!planner.isFirstRelease) {
            planner.requireOwnFoci(mapped);
        }
        train = planner.train(step);
        offset = offset();
        SamplePoint stop = planner.rig.asGalvoStep(new SamplePoint(offset.x(), offset.y(), 0));
        SamplePoint carried = mapped.shift().stop();
        galvoOffset = offset.equals(Motion.rest(0, 0))
                ? Motion.rest(carried.xUm() + 0.0, carried.yUm() + 0.0)
                : Motion.rest(carried.xUm() + stop.xUm(), carried.yUm() + stop.yUm());
        itinerary = step.engine().spiral().isEmpty() && galvoOffset.equals(Motion.rest(0, 0))
                ? Optional.empty()
                : Optional.of(new Itinerary(
                        step, planner, planner.pilot(step, "spiral"), train, List.of(galvoOffset), _ -> 1));
    }

    private Motion offset() {
        int[] hidden = Arrays.stream(step.lit())
                .filter(n -> planner.shadow.hides(step.target(n)))
                .toArray();
        if (hidden.length == 0) {
            return Motion.rest(0, 0);
        }
        Optional<SamplePoint> shift = planner.rig
                .galvos()
                .flatMap(galvos -> planner.shadow.clearingShift(
                        step.foci().targets(),
                        planner.reach,
                        galvos.reachUm()
                                - Math.max(
                                        Math.abs(mapped.shift().stop().xUm()),
                                        Math.abs(mapped.shift().stop().yUm()))));
        var offenders = new Offenders();
        for (int i = 0; shift.isEmpty() && i < hidden.length && !offenders.isFull(); i++) {
            offenders.add(
                    mapped.asked(),
                    hidden[i],
                    Reason.inField(
                            Code.OUT_OF_RANGE,
                            step.targetPath(hidden[i]),
                            "lies in the shadow of the zero-order block, which covers %s µm around the axis, and %s; move x_um or y_um further out"
                                    .formatted(
                                            Json.plain(planner.rig.optics().blockRadiusUm()),
                                            planner.rig.galvos().isPresent()
                                                    ? "no offset of the galvos clears all targets"
                                                    : "this rig has no galvos to offset")));
        }
        offenders.refuseIfAny();
        return Motion.rest(shift.orElseThrow().xUm(), shift.orElseThrow().yUm());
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
    public long leadSamples() {
        return itinerary.map(Itinerary::leadSamples).orElse(0L);
    }

    @Override
    public long marginSamples() {
        return itinerary.map(Itinerary::marginSamples).orElse(0L);
    }

    @Override
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>(planner.calibrationWarnings(
                itinerary.isPresent() ? Set.of(Steering.SLM, Steering.GALVO) : Set.of(Steering.SLM)));
        List<Target> lit = Arrays.stream(step.lit()).mapToObj(step::target).toList();
        double passed = planner.rig.optics().transmission()
                * USUAL_EFFICIENCY
                / step.foci().totalPowerMw();
        for (int n : planner.zeroOrder.isBlank(lit) ? new int[0] : step.lit()) {
            double share = passed * step.target(n).powerMw();
            if (warnings.size() < Offenders.MAX_LISTED
                    && (step.target(n).shape().isPresent()
                            ? planner.zeroOrder.overlap(step.target(n)) > 0.5
                            : planner.zeroOrder.interference(step.target(n), share)
                                    > Planner.MAX_POWER_ERROR * share)) {
                warnings.add(
                        Offenders.name(mapped.asked(), n)
                                + " lies in the light of the zero order, which no block stops, so it may get much more or less than its power");
            }
        }
        return warnings;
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
        List<SlmLight.Focus> foci = IntStream.range(0, targets.size())
                .mapToObj(n -> planner.focus(solution.orElseThrow(), n, n, onSlm(targets.get(n))))
                .toList();
        List<SlmLight.Focus> lit =
                foci.stream().filter(focus -> focus.onSlm().isLit()).toList();
        double mirrored = !planner.isFirstRelease
                        && planner.zeroOrder.isBlank(
                                lit.stream().map(SlmLight.Focus::onSlm).toList())
                ? planner.zeroOrder.share
                : 0;
        double[] shares = foci.stream()
                .mapToDouble(
                        focus -> focus.share() * focus.passed() + (focus.onSlm().isLit() ? mirrored : 0))
                .toArray();
        // Targets asked for at the very limit would otherwise pass it by the hologram's small unevenness.
        double evenMw = Math.min(
                step.foci().totalPowerMw() / Arrays.stream(shares).sum(),
                targets.getFirst().pixels() > 0
                        ? Double.MAX_VALUE
                        : rig.limits().targetPowerMw()
                                / Arrays.stream(shares).max().orElseThrow());
        requirePowers(shares, evenMw);
        UnaryOperator<SamplePoint> toImage = Maps.toImage(mapped.map());
        var light = new SlmLight(
                planner,
                solution.orElseThrow(),
                lit,
                itinerary.map(Itinerary::sweep).orElse(Extent.POINT),
                onSlm -> mapped.shift().done(toImage.apply(onSlm.plus(offset.x(), offset.y(), 0))));
        double dimmest = Arrays.stream(step.lit())
                .mapToDouble(n -> shares[n] * evenMw / targets.get(n).powerMw())
                .min()
                .orElseThrow();
        double laserMw = evenMw * light.trim(evenMw, 1 - (1 - Planner.MAX_POWER_ERROR) / dimmest);
        List<Double> expectedMw =
                Arrays.stream(shares).mapToObj(share -> share * laserMw).toList();
        Track flash = Track.level(planner.volts(laserMw, step.path() + "targets", "need"), train.litSamples());
        ObjectNode facts = Planner.withOffset(Json.object(), galvoOffset);
        itinerary.ifPresent(stops -> stops.describe(facts));
        describeCentre(facts);
        double targetsShare = Arrays.stream(shares).sum() + light.addedShare();
        return new StepPlan(
                step,
                solution,
                expectedMw,
                laserMw,
                laserMw * targetsShare,
                laserMw * rig.optics().transmission(),
                train,
                Drive.of(_ -> flash, itinerary.map(stops -> stops::flight), facts),
                new Illumination(() -> Stream.of(light.at(laserMw)), planner.leak(this, targetsShare), mapped.pose()));
    }

    /** Repeats the command's own field, which a replay of this step alone needs. */
    private void describeCentre(ObjectNode facts) {
        ((Engine.Slm) step.engine())
                .centre()
                .ifPresent(centre -> centre.at()
                        .ifPresentOrElse(
                                at -> facts.putObject("galvo_centre")
                                        .put("x_um", at.xUm())
                                        .put("y_um", at.yUm()),
                                () -> facts.put("galvo_centre", "auto")));
    }

    private void requirePowers(double[] shares, double laserMw) {
        var offenders = new Offenders();
        for (int n = 0; n < shares.length && !offenders.isFull(); n++) {
            double askedMw = step.target(n).powerMw();
            if (!(Math.abs(shares[n] * laserMw - askedMw) <= Planner.MAX_POWER_ERROR * askedMw)) {
                offenders.add(
                        mapped.asked(),
                        n,
                        Reason.inField(
                                Code.OUT_OF_RANGE,
                                step.targetPath(n) + ".power_mw",
                                "is %s, but the best hologram found would give it %s; it may be too close to another target or far weaker than the rest, or the solver may need more time"
                                        .formatted(Offenders.number(askedMw), Json.plain(shares[n] * laserMw))));
            }
        }
        offenders.refuseIfAny();
    }
}
