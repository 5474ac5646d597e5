package org.holostim.controller.plan;

import java.util.List;
import java.util.Optional;
import org.holostim.controller.galvo.Motion;
import org.holostim.controller.galvo.Pilot;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.device.Track;

/** One focus that the galvos take to each target in turn, dark on the way. */
final class VisitsDraft implements Draft {
    private final Step step;
    private final Planner planner;
    private final List<Target> lit;
    private final Carrier carrier;
    private final Itinerary itinerary;
    private final double mostMw;

    VisitsDraft(Step step, Planner planner) {
        this.step = step;
        this.planner = planner;
        Pilot pilot = planner.pilot(step, "engine");
        lit = step.foci().targets().stream().filter(Target::isLit).toList();
        carrier = Carrier.at(lit.getFirst().at().zUm(), step, planner);
        var reach = new Reach(pilot.spec().reachUm() - carrier.at().xUm(), Double.POSITIVE_INFINITY);
        for (int n : step.lit()) {
            Planner.require(reach.objection(step.target(n).at(), "the galvos'"), step, n);
            if (step.target(n).at().zUm() != carrier.at().zUm()) {
                throw Planner.outOfRange(
                        step.targetPath(n) + ".z_um",
                        "differs from the first target's, and the galvos cannot change depth; use a sequence with a step for each depth");
            }
        }
        mostMw = lit.stream().mapToDouble(Target::powerMw).max().orElseThrow();
        List<Motion> stops = lit.stream()
                .map(carrier::pointing)
                .map(at -> Motion.rest(at.xUm(), at.yUm()))
                .toList();
        itinerary = new Itinerary(
                step, pilot, planner.train(step), stops, stop -> lit.get(stop).powerMw() / mostMw);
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
    public long marginSamples() {
        return itinerary.marginSamples();
    }

    @Override
    public Optional<Foci> aim() {
        return Optional.of(carrier.aim(step));
    }

    @Override
    public StepPlan plan(Optional<Solution> solution) {
        double share = planner.share(solution.orElseThrow(), 0, carrier.at());
        double[] volts = planner.voltsOfLit(step, visit -> lit.get(visit).powerMw() / share);
        double laserMw = mostMw / share;
        return new StepPlan(
                step,
                solution,
                Planner.asked(step),
                laserMw,
                mostMw,
                laserMw * planner.rig.optics().transmission(),
                train(),
                Drive.of(
                        visit -> Track.level(volts[visit], train().litSamples()),
                        Optional.of(itinerary::flight),
                        itinerary.describe(carrier.describe(Json.object()))));
    }
}
