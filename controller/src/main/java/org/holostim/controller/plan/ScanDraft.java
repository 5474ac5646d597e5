package org.holostim.controller.plan;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.holostim.controller.galvo.Flight;
import org.holostim.controller.internal.light.Extent;
import org.holostim.controller.internal.light.Illumination;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Engine;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Step;
import org.holostim.controller.scan.Cycle;
import org.holostim.controller.scan.Method;
import org.holostim.controller.scan.Scanning;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;
import tools.jackson.databind.node.ObjectNode;

/** A cycle of the galvos, repeated. The light is on only while the beam is within a soma, at that cell's power. */
final class ScanDraft implements Draft {
    private final MappedStep mapped;
    private final Step step;
    private final Planner planner;
    private final Cycle cycle;
    private final Carrier carrier;
    private final PulseTrain train;

    ScanDraft(MappedStep mapped, Planner planner, Cycle cycle) {
        this.mapped = mapped;
        step = mapped.sent();
        this.planner = planner;
        this.cycle = cycle;
        carrier = carrier(mapped, planner);
        train = PulseTrain.of(step, planner.rig.laser().sampleRateHz()).inCycles(cycle.samples());
        if (train.litSamples() == 0) {
            throw Planner.outOfRange(
                    "duration_ms",
                    "is shorter than one cycle of the scan, which takes " + Json.plain(1000 / cycle.rateHz()) + " ms");
        }
    }

    private static Carrier carrier(MappedStep mapped, Planner planner) {
        Step step = mapped.sent();
        List<SamplePoint> cells =
                Arrays.stream(step.lit()).mapToObj(n -> step.target(n).at()).toList();
        return Carrier.at(Scanning.planeUm(cells, planner.pilot(step, "type").spec()), mapped, planner);
    }

    static ScanRequest request(MappedStep mapped, Method method, Planner planner) {
        Step step = mapped.sent();
        GalvoSpec galvos = planner.pilot(step, "type").spec();
        Carrier carrier = carrier(mapped, planner);
        mapped.require(
                step.lit(),
                n -> Scanning.objection(step.target(n).at(), carrier.at().zUm(), galvos));
        return new ScanRequest(
                Arrays.stream(step.lit())
                        .mapToObj(n -> carrier.pointing(step.target(n)))
                        .toList(),
                method,
                planner.forScans(galvos),
                planner.rig.laser().sampleRateHz());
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
        return marginSamples();
    }

    @Override
    public long marginSamples() {
        return flight().volts().x().samples() - train.litSamples();
    }

    private Flight flight() {
        return planner.pilot(step, "type")
                .repeat(new Waveform.Mirrors(cycle.volts(0), cycle.volts(1)), train.litSamples());
    }

    @Override
    public Optional<Foci> aim() {
        return Optional.of(carrier.aim(step));
    }

    @Override
    public List<String> warnings() {
        return planner.calibrationWarnings(Set.of(Steering.GALVO));
    }

    /** The soma, and wherever the beam gets outside it in a sample that is lit. Only a keep-out volume asks, so it is found late. */
    private Extent sweep(int cell) {
        return (x, y) -> Extent.circle(cycle.somaRadiusUm())
                .widenedTo(cycle.overshoots(cell))
                .furthest(x, y);
    }

    @Override
    public StepPlan plan(Optional<Solution> solution) {
        double share = carrier.share(solution.orElseThrow(), planner);
        int[] lit = step.lit();
        IntFunction<SlmLight> light =
                cell -> carrier.light(mapped, lit[cell], solution.orElseThrow(), sweep(cell), planner);
        double mostMw = Arrays.stream(lit)
                .mapToDouble(n -> step.target(n).powerMw())
                .max()
                .orElseThrow();
        double trim = light.apply(0).trim(mostMw / share, Planner.MAX_POWER_ERROR);
        IntToDoubleFunction cellMw = cell -> trim * step.target(lit[cell]).powerMw() / share;
        double[] cellVolts = planner.voltsOfLit(mapped, cellMw);
        double[] volts = new double[cycle.samples()];
        for (int cell = 0; cell < lit.length; cell++) {
            double own = cellVolts[cell];
            // Where somata overlap, none gets more than it asked for.
            cycle.samplesOf(cell).forEach(k -> volts[k] = volts[k] == 0 ? own : Math.min(volts[k], own));
        }
        DoubleSummaryStatistics laserMw =
                Arrays.stream(volts).map(planner.rig.laser()::powerMw).summaryStatistics();
        long cycles = train.litSamples() / cycle.samples();
        ObjectNode facts = carrier.describe(Json.object())
                .put("method", cycle.method().spelling())
                .put("rate_hz", Json.rounded(cycle.rateHz()))
                .put("useful_fraction", Json.rounded(cycle.usefulFraction()))
                .put("cycles", cycles)
                .put(
                        "first_lit_sample",
                        IntStream.range(0, volts.length)
                                .filter(k -> volts[k] != 0)
                                .findFirst()
                                .orElseThrow())
                .put(
                        "lit_fraction",
                        Arrays.stream(volts).filter(value -> value != 0).count() / (double) volts.length);
        var scan = (Engine.Scan) step.engine();
        var readout = new Drive.Readout(cycle, cycles, scan.pointMs(), scan.baselineMs());
        return new StepPlan(
                step,
                solution,
                Planner.asked(step, trim),
                laserMw.getMax(),
                laserMw.getAverage() * share,
                laserMw.getAverage() * planner.rig.optics().transmission(),
                train,
                new Drive(
                        _ -> Track.loop(Track.of(volts), train.litSamples()),
                        Optional.of(this::flight),
                        Optional.empty(),
                        Optional.of(readout),
                        facts),
                new Illumination(
                        () -> IntStream.range(0, lit.length)
                                .mapToObj(cell -> light.apply(cell).at(cellMw.applyAsDouble(cell))),
                        planner.leak(this, share),
                        mapped.pose()));
    }
}
