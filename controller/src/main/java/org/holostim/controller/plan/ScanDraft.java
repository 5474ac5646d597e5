package org.holostim.controller.plan;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.holostim.controller.galvo.Flight;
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
import tools.jackson.databind.node.ObjectNode;

/** A cycle of the galvos, repeated. The light is on only while the beam is within a soma, at that cell's power. */
final class ScanDraft implements Draft {
    private final Step step;
    private final Planner planner;
    private final Cycle cycle;
    private final Carrier carrier;
    private final PulseTrain train;

    ScanDraft(Step step, Planner planner, Cycle cycle) {
        this.step = step;
        this.planner = planner;
        this.cycle = cycle;
        carrier = carrier(step, planner);
        train = PulseTrain.of(step, planner.rig.laser().sampleRateHz()).inCycles(cycle.samples());
        if (train.litSamples() == 0) {
            throw Planner.outOfRange(
                    "duration_ms",
                    "is shorter than one cycle of the scan, which takes " + Json.plain(1000 / cycle.rateHz()) + " ms");
        }
    }

    private static Carrier carrier(Step step, Planner planner) {
        List<SamplePoint> cells =
                Arrays.stream(step.lit()).mapToObj(n -> step.target(n).at()).toList();
        return Carrier.at(Scanning.planeUm(cells, planner.pilot(step, "type").spec()), step, planner);
    }

    static ScanRequest request(Step step, Method method, Planner planner) {
        GalvoSpec galvos = planner.pilot(step, "type").spec();
        Carrier carrier = carrier(step, planner);
        for (int n : step.lit()) {
            Planner.require(Scanning.objection(step.target(n).at(), carrier.at().zUm(), galvos), step, n);
        }
        return new ScanRequest(
                Arrays.stream(step.lit())
                        .mapToObj(n -> carrier.pointing(step.target(n)))
                        .toList(),
                method,
                galvos,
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
    public StepPlan plan(Optional<Solution> solution) {
        double share = planner.share(solution.orElseThrow(), 0, carrier.at());
        int[] lit = step.lit();
        double[] cellVolts =
                planner.voltsOfLit(step, cell -> step.target(lit[cell]).powerMw() / share);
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
                Planner.asked(step),
                laserMw.getMax(),
                laserMw.getAverage() * share,
                laserMw.getAverage() * planner.rig.optics().transmission(),
                train,
                new Drive(
                        _ -> Track.loop(Track.of(volts), train.litSamples()),
                        Optional.of(this::flight),
                        Optional.empty(),
                        Optional.of(readout),
                        facts));
    }
}
