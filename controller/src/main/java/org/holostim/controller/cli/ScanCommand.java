package org.holostim.controller.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.holostim.controller.files.TargetsFile;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.scan.Cycle;
import org.holostim.controller.scan.Field;
import org.holostim.controller.scan.Method;
import org.holostim.controller.scan.Scanning;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "scan",
        description = "Plan a galvo path over cells, write one cycle of it and print its figures as JSON.")
final class ScanCommand extends Subcommand {
    @Parameters(paramLabel = "TARGETS", description = "The cells, as for hologram.")
    private Path targetsFile = Path.of("");

    @Option(names = "--out", required = true, paramLabel = "WAVE.csv", description = "Where the voltages go.")
    private Path waveFile = Path.of("");

    @Option(names = "--method", paramLabel = "M", description = "auto (the fastest), ssa, tour or raster.")
    private Method method = Method.AUTO;

    @Mixin
    private RigOption rigOption = new RigOption();

    @Override
    public Integer call() {
        Rig rig = rigOption.read().rig();
        GalvoSpec galvos = rig.galvos().orElseThrow(() -> new Problem("this rig has no galvos"));
        // The plane depends on all cells, so the file is read again to name the line of one that is outside it.
        double planeUm = Scanning.planeUm(cells(_ -> Optional.empty()), galvos);
        List<SamplePoint> cells = cells(cell -> Scanning.objection(cell, planeUm, galvos));
        long start = System.nanoTime();
        Cycle cycle = Scanning.plan(new Field(cells, galvos, rig.laser().sampleRateHz()), method, () -> false)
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
        Outputs.write(waveFile, csv.toString().getBytes(UTF_8), targetsFile);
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

    private List<SamplePoint> cells(Function<SamplePoint, Optional<Reach.Objection>> objection) {
        return TargetsFile.read(targetsFile, objection).stream()
                .filter(Target::isLit)
                .map(Target::at)
                .toList();
    }
}
