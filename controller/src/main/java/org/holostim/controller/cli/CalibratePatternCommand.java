package org.holostim.controller.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.holostim.controller.calibration.TestPattern;
import org.holostim.controller.files.TextFile;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.Steering;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "pattern",
        description =
                "Write an asymmetric pattern: pattern.jsonl, which lights it, and pattern.csv, for what you measure.")
final class CalibratePatternCommand extends Subcommand {
    @Option(names = "--engine", paramLabel = "E", description = "slm (the default), galvo or aod.")
    private Steering engine = Steering.SLM;

    @Option(names = "--out", required = true, paramLabel = "DIR", description = "Where the two files go.")
    private Path folder = Path.of("");

    @Option(
            names = "--extent-um",
            paramLabel = "UM",
            description = "How far it reaches from the axis. Default: about two thirds of the engine's field.")
    private @Nullable Double extentUm;

    @Option(
            names = "--depth-um",
            paramLabel = "UM",
            description = "Its outer planes lie this far above and below. Default: 30, and less for the AODs.")
    private @Nullable Double depthUm;

    @Option(names = "--power-mw", paramLabel = "MW", description = "For each point. Default: 2.")
    private double powerMw = 2;

    @Option(names = "--duration-ms", paramLabel = "MS", description = "Of each stimulus. Default: 20.")
    private double durationMs = 20;

    @Option(
            names = "--in-turn",
            description = "Light the points one at a time, in the table's order, to measure them by eye.")
    private boolean inTurn;

    @Mixin
    private RigOption rigOption = new RigOption();

    @Override
    public Integer call() {
        Rig rig = rigOption.read().rig();
        if (engine == Steering.AOD
                ? rig.aod().isEmpty()
                : (!rig.slm().present()
                        || (engine == Steering.GALVO && rig.galvos().isEmpty()))) {
            throw new Problem("this rig lacks the engine " + engine.spelling());
        }
        double extent = Objects.requireNonNullElseGet(extentUm, () -> TestPattern.usualExtentUm(rig, engine));
        double depth = Objects.requireNonNullElseGet(depthUm, () -> TestPattern.usualDepthUm(rig, engine));
        if (!DoubleStream.of(extent, powerMw, durationMs).allMatch(value -> value > 0 && value < 1e6)
                || !(depth >= 0 && depth < 1e6)) {
            throw wrongUsage("--extent-um, --power-mw and --duration-ms must be above 0, and --depth-um 0 or more");
        }
        TestPattern pattern;
        try {
            pattern = TestPattern.of(rig, engine, extent, depth, powerMw);
        } catch (IllegalArgumentException e) {
            throw new Problem(String.valueOf(e.getMessage()), e);
        }
        Path table = folder.resolve("pattern.csv");
        if (Files.exists(table) && !TextFile.read(table, 8).equals(pattern.csv())) {
            throw new Problem(table + " may hold measurements, and is left as it is; give another --out");
        }
        Outputs.write(table, pattern.csv().getBytes(UTF_8), null);
        Outputs.write(
                folder.resolve("pattern.jsonl"),
                pattern.script(durationMs, inTurn).getBytes(UTF_8),
                null);
        note("wrote " + pattern.points().size() + " points within ±" + Json.plain(extent) + " µm, and ±"
                + Json.plain(depth) + " µm in depth; light them with: holostim send "
                + folder.resolve("pattern.jsonl"));
        return 0;
    }
}
