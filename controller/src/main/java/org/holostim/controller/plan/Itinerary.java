package org.holostim.controller.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.holostim.controller.galvo.Course;
import org.holostim.controller.galvo.Flight;
import org.holostim.controller.galvo.Motion;
import org.holostim.controller.galvo.Pilot;
import org.holostim.controller.galvo.Spiral;
import org.holostim.controller.internal.light.Extent;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Step;
import org.holostim.controller.shape.Shape;
import org.holostim.drivers.clock.Nanos;
import tools.jackson.databind.node.ObjectNode;

/** The galvos' stops in one pulse, each with or without a spiral around it. It times the flashes so that all moves are dark. */
final class Itinerary {
    private static final Motion CENTRE = Motion.rest(0, 0);

    private final Pilot pilot;
    private final List<Motion> stops;
    private final Optional<Spiral> spiral;
    private final Optional<Spiral> askedSpiral;
    private final PulseTrain train;
    private final long marginSamples;
    private final long leadSamples;

    /** Whether the pulses follow too closely for a flyback, so that the spiral goes out and in by turns. */
    private final boolean alternates;

    /** Throws a {@link Refusal} if the mirrors cannot do it. The stops must be within reach. */
    Itinerary(
            Step step,
            Planner planner,
            Pilot pilot,
            PulseTrain flashes,
            List<Motion> stops,
            IntToDoubleFunction weight) {
        this.pilot = pilot;
        this.stops = stops;
        askedSpiral = step.engine().spiral();
        Shape.Warp map = Maps.lateral(planner.rig.galvoMap(step.engine().steering()));
        double scale = Math.sqrt(
                Math.abs(planner.rig.galvoMap(step.engine().steering()).area()));
        spiral = askedSpiral.map(asked -> new Spiral(
                scale * asked.diameterUm(), asked.turns(), planner.isFirstRelease ? Shape.Warp.NONE : map.stretch()));
        long lit = flashes.litSamples();
        requireSpiral(step, flashes, (double) lit, false);
        List<Pilot.Sweep> sweeps = sweeps(lit, (double) lit);
        List<PulseTrain.Visit> visits = new ArrayList<>();
        long next = 0;
        for (int stop = 0; stop < stops.size(); stop++) {
            visits.add(new PulseTrain.Visit(next, weight.applyAsDouble(stop)));
            next += lit + transferSamples(sweeps, stop);
        }
        train = flashes.with(visits);
        alternates = step.repeats() > 1 && Math.floor(train.periodSamples() + 1e-6) < (double) next;
        if (alternates && stops.size() > 1) {
            throw Planner.outOfRange(
                    step.path() + "rate_hz",
                    "must be at most %s, because a round of %d targets takes %s ms with the galvos' moves"
                            .formatted(
                                    Json.plain(Math.floor(1000 * train.sampleRateHz() / next) / 1000),
                                    stops.size(),
                                    Json.plain(Nanos.toMillis(train.nanos(next)))));
        }
        if (alternates) {
            requireSpiral(step, train, train.periodSamples(), true);
        }
        leadSamples = outward(sweeps).samples();
        marginSamples = leadSamples + homeward(sweeps).samples();
    }

    private void requireSpiral(Step step, PulseTrain flashes, double sweepSamples, boolean inAndOut) {
        for (Motion stop : stops) {
            spiral.flatMap(shape -> pilot.objection(shape, stop, 1e6 * sweepSamples / flashes.sampleRateHz(), inAndOut))
                    .ifPresent(objection -> {
                        throw Planner.outOfRange(
                                step.path() + "spiral", objection + "; give it fewer turns or more time");
                    });
        }
    }

    private List<Pilot.Sweep> sweeps(long samples, double samplesPerSweep) {
        return stops.stream()
                .map(stop -> spiral.map(shape -> pilot.sweep(shape, stop, samples, samplesPerSweep))
                        .orElseGet(() -> new Pilot.Sweep(
                                Course.still(stop, 0),
                                Course.still(stop, samples),
                                Course.still(stop, stops.size() > 1 ? 1 : 0))))
                .toList();
    }

    private Course outward(List<Pilot.Sweep> sweeps) {
        return Course.chain(List.of(
                Course.still(CENTRE, 1),
                pilot.travel(CENTRE, stops.getFirst()),
                sweeps.getFirst().runUp()));
    }

    private Course homeward(List<Pilot.Sweep> sweeps) {
        return Course.chain(List.of(
                sweeps.getLast().runOut(),
                Course.still(stops.getLast(), 1),
                pilot.travel(stops.getLast(), CENTRE),
                Course.still(CENTRE, 2)));
    }

    private long transferSamples(List<Pilot.Sweep> sweeps, int from) {
        int to = (from + 1) % stops.size();
        return sweeps.get(from).runOut().samples()
                + pilot.travel(stops.get(from), stops.get(to)).samples()
                + sweeps.get(to).runUp().samples();
    }

    /** Ends at rest at the next stop. */
    private Course leaving(List<Pilot.Sweep> sweeps, int from) {
        return Course.chain(List.of(
                sweeps.get(from).runOut(), pilot.travel(stops.get(from), stops.get((from + 1) % stops.size()))));
    }

    PulseTrain train() {
        return train;
    }

    long leadSamples() {
        return leadSamples;
    }

    long marginSamples() {
        return marginSamples;
    }

    /** What the galvos cover under light, about each stop. A spiral counts as the whole of its disc. */
    Extent sweep() {
        return spiral.map(shape -> Extent.circle(shape.radiusUm()).warped(shape.stretch()))
                .orElse(Extent.POINT);
    }

    /** Adds what a reader of the journal needs to know the asked path. */
    ObjectNode describe(ObjectNode facts) {
        askedSpiral.ifPresent(shape -> facts.putObject("spiral")
                .put("diameter_um", shape.diameterUm())
                .put("turns", shape.turns())
                .put("alternates", alternates));
        ObjectNode path = facts.putObject("galvo_path");
        spiral.ifPresent(shape -> path.put("diameter_um", shape.diameterUm()));
        spiral.map(Spiral::stretch)
                .filter(stretch -> !stretch.isNone())
                .ifPresent(stretch -> path.putArray("stretch")
                        .add(stretch.xx())
                        .add(stretch.xy())
                        .add(stretch.yx())
                        .add(stretch.yy()));
        stops.forEach(stop ->
                path.withArrayProperty("stops_um").addArray().add(stop.x()).add(stop.y()));
        return facts;
    }

    Flight flight() {
        List<Pilot.Sweep> sweeps = alternates
                ? sweeps(train.spanSamples(), train.periodSamples())
                : sweeps(train.litSamples(), (double) train.litSamples());
        List<Course> leavings = IntStream.range(0, stops.size())
                .mapToObj(stop -> leaving(sweeps, stop))
                .toList();
        Course outward = outward(sweeps);
        List<Course> parts = new ArrayList<>(List.of(outward, sweeps.getFirst().spiral()));
        for (int flash = 1; flash < train.flashes() && !alternates; flash++) {
            Course leaving = leavings.get((flash - 1) % stops.size());
            Pilot.Sweep sweep = sweeps.get(flash % stops.size());
            long spare = train.onsetSample(flash)
                    - train.onsetSample(flash - 1)
                    - train.litSamples()
                    - leaving.samples()
                    - sweep.runUp().samples();
            parts.addAll(List.of(
                    leaving, Course.still(stops.get(flash % stops.size()), spare), sweep.runUp(), sweep.spiral()));
        }
        parts.add(homeward(sweeps));
        return new Flight(outward.samples(), Course.chain(parts).volts(pilot.spec(), train.sampleRateHz()));
    }
}
