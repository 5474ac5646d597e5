package org.holostim.controller.plan;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.holostim.controller.aod.ChirpPlanner;
import org.holostim.controller.aod.Dwell;
import org.holostim.controller.aod.Triggering;
import org.holostim.controller.galvo.Motion;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.internal.light.Extent;
import org.holostim.controller.internal.light.Footprint;
import org.holostim.controller.internal.light.Illumination;
import org.holostim.controller.internal.light.Leak;
import org.holostim.controller.internal.light.LitPattern;
import org.holostim.controller.internal.light.Region;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Engine;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.ad9959.DdsPoint;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.rig.AodSpec;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;
import tools.jackson.databind.node.ObjectNode;

/**
 * One focus that the AODs take round the targets. Each dwell begins dark, while the sound of the point before leaves the beam,
 * and the laser makes up for that and for each point's own loss.
 */
final class AodDraft implements Draft {
    private final MappedStep mapped;
    private final Step step;
    private final Planner planner;
    private final AodSpec spec;
    private final Motion offset;
    private final long dwellSamples;
    private final long darkSamples;
    private final PulseTrain train;
    private final Optional<Itinerary> itinerary;
    private final Drive.Deflection deflection;
    private final double[] volts;

    AodDraft(MappedStep mapped, Triggering triggering, Planner planner) {
        this.mapped = mapped;
        step = mapped.imaged();
        this.planner = planner;
        spec = planner.rig
                .aod()
                .orElseThrow(() -> Planner.unsupported(step.path() + "engine", "needs AODs, which this rig lacks"));
        double sampleRateHz = planner.rig.laser().sampleRateHz();
        dwellSamples = whole(
                spec.dwellUs() * sampleRateHz / 1e6, "aod.dwell_us must be a whole number of the laser's samples");
        long pinsPerSample =
                whole(spec.dds().sampleRateHz() / sampleRateHz, "dds.sample_rate_hz must be a multiple of the laser's");
        darkSamples = (long) Math.ceil(spec.accessUs() * sampleRateHz / 1e6 - 1e-9);
        ChirpPlanner chirps = chirps(triggering);

        int[] lit = step.lit();
        FieldMap map = planner.rig.map(Steering.AOD);
        Optional<SamplePoint> centre = placement(lit, map);
        offset = centre.map(at -> planner.rig.galvoMap(Steering.AOD).sentStep(at.xUm(), at.yUm()))
                .map(stop -> Motion.rest(stop.xUm(), stop.yUm()))
                .orElse(Motion.rest(0, 0));
        List<SamplePoint> points = Arrays.stream(lit)
                .mapToObj(n -> step.target(n).at())
                .map(at -> map.sent(
                        centre.map(by -> at.plus(-by.xUm(), -by.yUm(), 0)).orElse(at)))
                .toList();
        mapped.require(lit, n -> chirps.objection(points.get(Arrays.binarySearch(lit, n))));
        train = PulseTrain.of(step, sampleRateHz).inCycles(lit.length * dwellSamples);
        if (train.litSamples() == 0) {
            throw Planner.outOfRange(
                    step.path() + "duration_ms",
                    "is shorter than one round: %d points of %s µs take %s ms"
                            .formatted(
                                    lit.length,
                                    Json.plain(spec.dwellUs()),
                                    Json.plain(lit.length * spec.dwellUs() / 1000)));
        }
        itinerary = offset.equals(Motion.rest(0, 0))
                ? Optional.empty()
                : Optional.of(
                        new Itinerary(step, planner, planner.pilot(step, "targets"), train, List.of(offset), _ -> 1));
        List<DdsPoint> words = chirps.plan(points).stream().map(Dwell::words).toList();
        deflection = new Drive.Deflection(
                chirps.dwells(), words, train.litSamples() / (lit.length * dwellSamples), pinsPerSample);
        double best = planner.rig.optics().transmission() * spec.peakEfficiency();
        volts = planner.voltsOfLit(
                mapped,
                i -> step.target(lit[i]).powerMw()
                        / (best * chirps.focused(words.get(i), 1e6 * darkSamples / sampleRateHz)));
    }

    private long whole(double ratio, String otherwise) {
        if (Math.abs(ratio - Math.rint(ratio)) > 1e-6 || ratio < 1.5) {
            throw Planner.unsupported(
                    step.path() + "engine", "cannot be aod on this rig: " + otherwise + ", at least two");
        }
        return Math.round(ratio);
    }

    private ChirpPlanner chirps(Triggering triggering) {
        try {
            return new ChirpPlanner(spec, triggering);
        } catch (IllegalArgumentException e) {
            // Only the amplitude's further bytes can do this, since the rig was checked without them at start-up.
            throw Planner.unsupported(step.path() + "trigger", "is too much for this rig: " + e.getMessage());
        }
    }

    /** The galvos stay centred if the targets allow, and otherwise take the AODs' field to the middle of them. */
    private Optional<SamplePoint> placement(int[] lit, FieldMap map) {
        DoubleSummaryStatistics x =
                Arrays.stream(lit).mapToDouble(n -> step.target(n).at().xUm()).summaryStatistics();
        DoubleSummaryStatistics y =
                Arrays.stream(lit).mapToDouble(n -> step.target(n).at().yUm()).summaryStatistics();
        if (planner.rig.galvos().isEmpty()
                || Arrays.stream(lit)
                        .allMatch(n -> new Reach(spec.fieldUm(), Double.POSITIVE_INFINITY)
                                .holds(map.sent(step.target(n).at())))) {
            return Optional.empty();
        }
        double spreadUm = Math.max(x.getMax() - x.getMin(), y.getMax() - y.getMin());
        if (spreadUm > 2 * spec.fieldUm()) {
            throw Planner.outOfRange(
                    step.path() + "targets",
                    "spread over %s µm, and the AODs' field is %s µm wide; use a sequence with a step for each region"
                            .formatted(Json.plain(spreadUm), Json.plain(2 * spec.fieldUm())));
        }
        var reach = new Reach(planner.rig.galvos().get().reachUm(), Double.POSITIVE_INFINITY);
        mapped.require(
                lit,
                n -> reach.objection(
                        planner.rig
                                .galvoMap(Steering.AOD)
                                .sentStep(
                                        step.target(n).at().xUm(),
                                        step.target(n).at().yUm()),
                        "the galvos'"));
        return Optional.of(new SamplePoint((x.getMin() + x.getMax()) / 2, (y.getMin() + y.getMax()) / 2, 0));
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
        return Math.max(
                Score.leadSamples(deflection),
                itinerary.map(Itinerary::leadSamples).orElse(0L));
    }

    @Override
    public long marginSamples() {
        return Score.leadSamples(deflection)
                + itinerary.map(Itinerary::marginSamples).orElse(0L);
    }

    @Override
    public Optional<Foci> aim() {
        return Optional.empty();
    }

    @Override
    public List<String> warnings() {
        return planner.calibrationWarnings(
                itinerary.isPresent() ? Set.of(Steering.AOD, Steering.GALVO) : Set.of(Steering.AOD));
    }

    @Override
    public StepPlan plan(Optional<Solution> solution) {
        double targetsMw = step.foci().totalPowerMw() / volts.length;
        // Between two ramps the cells pass light that forms no focus, at worst for this share of the time.
        double strayShare = spec.dds().guardNs() / 1000 / spec.accessUs();
        ObjectNode facts = Planner.withOffset(Json.object(), offset)
                .put("trigger", ((Engine.Aod) step.engine()).triggering().spelling())
                .put("points", volts.length)
                .put("rounds", deflection.rounds())
                .put("lit_fraction", 1 - darkSamples / (double) dwellSamples);
        Leak leak = planner.leak(this, planner.rig.optics().transmission() * spec.peakEfficiency());
        // The dark start of each dwell leaks too.
        double blankedMw = planner.isFirstRelease ? 0 : leak.targetsMw() * (double) darkSamples / dwellSamples;
        return new StepPlan(
                step,
                solution,
                Planner.asked(step, 1),
                planner.rig.laser().powerMw(Arrays.stream(volts).max().orElseThrow()),
                targetsMw + blankedMw,
                targetsMw / (1 - strayShare) + blankedMw,
                train,
                new Drive(
                        _ -> flash(),
                        itinerary.map(stops -> stops::flight),
                        Optional.of(deflection),
                        Optional.empty(),
                        facts),
                new Illumination(this::points, leak, mapped.pose()));
    }

    /** The cells put their one focus where it is asked for, and their other orders never leave the lens. */
    private Stream<LitPattern> points() {
        return Arrays.stream(step.lit())
                .mapToObj(n -> LitPattern.of(List.of(Region.of(
                        n,
                        step.target(n),
                        step.target(n).powerMw(),
                        new Footprint(
                                step.target(n).at(), Optional.empty(), Extent.POINT, UnaryOperator.identity())))));
    }

    private Track flash() {
        return Track.computed(
                train.litSamples(),
                k -> k % dwellSamples < darkSamples ? 0 : volts[(int) (k / dwellSamples % volts.length)]);
    }
}
