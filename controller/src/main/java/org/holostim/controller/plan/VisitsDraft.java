package org.holostim.controller.plan;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import org.holostim.controller.galvo.Motion;
import org.holostim.controller.galvo.Pilot;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.light.Illumination;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.rig.Steering;

/** One focus that the galvos take to each target in turn, dark on the way. */
final class VisitsDraft implements Draft {
    /** A calibration may tilt the galvos' plane against the image's. A target further from it would be out of focus. */
    private static final double MAX_DEPTH_ERROR_UM = 2;

    private final MappedStep mapped;
    private final Step step;
    private final Planner planner;
    private final List<Target> lit;
    private final Carrier carrier;
    private final Itinerary itinerary;
    private final double mostMw;

    VisitsDraft(MappedStep mapped, Planner planner) {
        this.mapped = mapped;
        step = mapped.sent();
        this.planner = planner;
        Pilot pilot = planner.pilot(step, "engine");
        lit = step.foci().targets().stream().filter(Target::isLit).toList();
        DoubleSummaryStatistics depths =
                lit.stream().mapToDouble(target -> target.at().zUm()).summaryStatistics();
        carrier = Carrier.at((depths.getMin() + depths.getMax()) / 2, mapped, planner);
        double firstUm = mapped.imaged().target(step.lit()[0]).at().zUm();
        var reach = new Reach(
                pilot.spec().reachUm()
                        - Math.hypot(
                                carrier.inGalvos().xUm(), carrier.inGalvos().yUm()),
                Double.POSITIVE_INFINITY);
        mapped.require(
                step.lit(),
                n -> reach.objection(step.target(n).at(), "the galvos'")
                        .or(
                                () -> mapped.imaged().target(n).at().zUm() == firstUm
                                        ? Optional.empty()
                                        : Optional.of(
                                                new Reach.Objection(
                                                        "z_um",
                                                        "differs from the first target's, and the galvos cannot change depth; use a sequence with a step for each depth"))));
        if (depths.getMax() - carrier.at().zUm() > MAX_DEPTH_ERROR_UM) {
            throw Planner.outOfRange(
                    step.path() + "targets",
                    "span %s µm of depth in the galvos' own plane, which the calibration has tilted against the image's; use a sequence with a step for each region"
                            .formatted(Json.plain(depths.getMax() - depths.getMin())));
        }
        mostMw = lit.stream().mapToDouble(Target::powerMw).max().orElseThrow();
        List<Motion> stops = lit.stream()
                .map(carrier::pointing)
                .map(at -> Motion.rest(at.xUm(), at.yUm()))
                .toList();
        itinerary = new Itinerary(
                step,
                planner,
                pilot,
                planner.train(step),
                stops,
                stop -> lit.get(stop).powerMw() / mostMw);
    }

    @Override
    public Step step() {
        return step;
    }

    @Override
    public PulseTrain train() {
        return itinerary.train();
    }

    @Override
    public long leadSamples() {
        return itinerary.leadSamples();
    }

    @Override
    public long marginSamples() {
        return itinerary.marginSamples();
    }

    @Override
    public Optional<Foci> aim() {
        return Optional.of(carrier.aim(step));
    }

    @Override
    public List<String> warnings() {
        return planner.calibrationWarnings(Set.of(Steering.GALVO));
    }

    @Override
    public StepPlan plan(Optional<Solution> solution) {
        double share = carrier.share(solution.orElseThrow(), planner);
        IntFunction<SlmLight> light = n -> carrier.light(mapped, n, solution.orElseThrow(), itinerary.sweep(), planner);
        double trim = light.apply(step.lit()[0]).trim(mostMw / share, Planner.MAX_POWER_ERROR);
        double[] volts =
                planner.voltsOfLit(mapped, visit -> trim * lit.get(visit).powerMw() / share);
        double laserMw = trim * mostMw / share;
        return new StepPlan(
                step,
                solution,
                Planner.asked(step, trim),
                laserMw,
                trim * mostMw,
                laserMw * planner.rig.optics().transmission(),
                train(),
                Drive.of(
                        visit -> Track.level(volts[visit], train().litSamples()),
                        Optional.of(itinerary::flight),
                        itinerary.describe(carrier.describe(Json.object()))),
                new Illumination(
                        () -> Arrays.stream(step.lit())
                                .mapToObj(n ->
                                        light.apply(n).at(trim * step.target(n).powerMw() / share)),
                        planner.leak(this, share),
                        mapped.pose()));
    }
}
