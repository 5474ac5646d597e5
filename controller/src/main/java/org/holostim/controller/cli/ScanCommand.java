package org.holostim.controller.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.Planner;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.scan.Cycle;
import org.holostim.controller.scan.Field;
import org.holostim.controller.scan.Method;
import org.holostim.controller.scan.Scanning;
import org.holostim.controller.targets.TargetsFile;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "scan",
        description = "Plan a galvo path over cells, write one cycle of it and print its figures as JSON.")
final class ScanCommand extends Subcommand {
    @Mixin
    private TargetsOptions input = new TargetsOptions();

    @Option(names = "--out", required = true, paramLabel = "WAVE.csv", description = "Where the voltages go.")
    private Path waveFile = Path.of("");

    @Option(names = "--method", paramLabel = "M", description = "auto (the fastest), ssa, tour or raster.")
    private Method method = Method.AUTO;

    @Mixin
    private RigOption rigOption = new RigOption();

    @Override
    public Integer call() {
        RigFile file = rigOption.read();
        Rig rig = file.rig();
        GalvoSpec galvos = rig.galvos().orElseThrow(() -> new Problem("this rig has no galvos"));
        List<TargetsFile.Entry> entries = input.read(file, this).stream()
                .filter(entry -> entry.target().isLit())
                .toList();
        FieldMap map = rig.map(Steering.GALVO);
        double planeUm = Scanning.planeUm(
                entries.stream().map(entry -> map.sent(entry.target().at())).toList(), galvos);
        List<SamplePoint> cells =
                TargetsOptions.sent(entries, map, cell -> Scanning.objection(cell, planeUm, galvos)).stream()
                        .map(Target::at)
                        .toList();
        new Planner(rig).calibrationWarnings(Set.of(Steering.GALVO)).forEach(this::note);
        long start = System.nanoTime();
        Cycle cycle = Scanning.plan(
                        new Field(
                                cells,
                                new Planner(rig).forScans(galvos),
                                rig.laser().sampleRateHz()),
                        method,
                        () -> false)
                .orElseThrow(() -> new Problem(
                        method.spelling() + " found no path within the galvos' limits that crosses every cell"));
        double planMs = Nanos.toMillis(System.nanoTime() - start);

        var csv = new StringBuilder("time_s,x_volts,y_volts\n");
        Track x = cycle.volts(0);
        Track y = cycle.volts(1);
        for (int k = 0; k < cycle.samples(); k++) {
            csv.append(k / rig.laser().sampleRateHz())
                    .append(',')
                    .append(x.at(k))
                    .append(',')
                    .append(y.at(k))
                    .append('\n');
        }
        Outputs.write(waveFile, csv.toString().getBytes(UTF_8), input.file);
        out().println(Json.object()
                .put("rate_hz", Json.rounded(cycle.rateHz()))
                .put("useful_fraction", Json.rounded(cycle.usefulFraction()))
                .put("method", cycle.method().spelling())
                .put("cells", cells.size())
                .put("cells_missed", cycle.missed().count())
                .put("peak_volts", Json.rounded(cycle.peakVolts()))
                .put("peak_speed_um_per_us", Json.rounded(cycle.peakSpeedUmPerUs()))
                .put("peak_acceleration_um_per_us2", Json.rounded(cycle.peakAccelerationUmPerUs2()))
                .put("plan_ms", Json.rounded(planMs)));
        return 0;
    }
}
