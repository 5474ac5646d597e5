package org.holostim.controller.cli;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import org.holostim.controller.files.Png;
import org.holostim.controller.files.TextFile;
import org.holostim.controller.hologram.picture.Projections;
import org.holostim.controller.hologram.picture.Sums;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.shape.Greys;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.WarmUp;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.PhaseFrame;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.node.ObjectNode;

@Command(
        name = "image",
        description =
                "Compute the hologram of a picture at the picture's size, write its frame and print its figures as JSON.")
final class ImageCommand extends Subcommand {
    private static final int MIN_SIDE = 8;
    private static final int MAX_MEGABYTES = 100;

    enum Method {
        WGS,
        GS
    }

    enum Start {
        RANDOM,
        TARGET
    }

    enum Precision {
        SINGLE,
        DOUBLE
    }

    @Parameters(
            paramLabel = "TARGET.png",
            description =
                    "The far field of an evenly lit frame, with its axis in the middle. Grey level means intensity.")
    private Path pictureFile = Path.of("");

    @Option(
            names = "--out",
            required = true,
            paramLabel = "FRAME.png",
            description = "Where the 8-bit grey frame goes.")
    private Path frameFile = Path.of("");

    @Option(names = "--iterations", paramLabel = "N", description = "Default: 25.")
    private int iterations = Projections.USUAL_ITERATIONS;

    @Option(
            names = "--repeat",
            paramLabel = "N",
            description = "Solve this often, and report the median time. Default: 1.")
    private int repeat = 1;

    @Option(
            names = "--algorithm",
            paramLabel = "A",
            description = "wgs (the default), which is weighted and has a free region, or the paper's gs.")
    private Method method = Method.WGS;

    @Option(
            names = "--start",
            paramLabel = "S",
            description = "random phases (the default), or the paper's start from the target.")
    private Start start = Start.RANDOM;

    @Option(names = "--precision", paramLabel = "P", description = "single (the default) or double.")
    private Precision precision = Precision.SINGLE;

    @Option(names = "--seed", paramLabel = "N", description = "Draws the random phases. Default: 0.")
    private long seed;

    @Override
    public Integer call() {
        if (iterations < 0 || iterations > 10_000 || repeat < 1 || repeat > 1000) {
            throw wrongUsage("--iterations must be from 0 to 10000, and --repeat from 1 to 1000");
        }
        Greys picture = read();
        if (precision == Precision.SINGLE) {
            WarmUp.pictures();
        }
        var frame = new PhaseFrame(picture.width(), picture.height());
        RigClock clock = RigClock.system();
        List<Sums> history = List.of();
        long[] nanos = new long[repeat];
        for (int i = 0; i < repeat; i++) {
            long began = clock.nowNanos();
            history = (precision == Precision.SINGLE ? Backend.CPU : Backend.REFERENCE)
                    .solvePicture(
                            picture.intensities(),
                            start == Start.RANDOM ? OptionalLong.of(seed) : OptionalLong.empty(),
                            method == Method.WGS,
                            iterations,
                            frame);
            nanos[i] = clock.nowNanos() - began;
        }
        Arrays.sort(nanos);
        Outputs.write(frameFile, Png.of(frame), pictureFile);
        Sums last = history.getLast();
        ObjectNode figures = Json.object()
                .put("efficiency", Json.rounded(last.efficiency()))
                .put("uniformity", Json.rounded(last.uniformity()))
                .put("unevenness", Json.rounded(last.unevenness()))
                .put("gap", Json.rounded(last.gap()))
                .put("physical_error", Json.rounded(last.physicalError()))
                .put("solve_ms", Json.rounded(Nanos.toMillis((nanos[(repeat - 1) / 2] + nanos[repeat / 2]) / 2)));
        history.stream().map(sums -> Json.rounded(sums.gap())).forEach(figures.putArray("gaps")::add);
        history.stream()
                .map(sums -> Json.rounded(sums.physicalError()))
                .forEach(figures.putArray("physical_errors")::add);
        out().println(figures);
        return 0;
    }

    private Greys read() {
        try {
            Greys picture = Greys.decode(TextFile.bytes(pictureFile, MAX_MEGABYTES));
            if (Math.min(picture.width(), picture.height()) < MIN_SIDE) {
                throw new Problem(pictureFile + " must be at least " + MIN_SIDE + " pixels each way");
            }
            return picture;
        } catch (IllegalArgumentException e) {
            throw new Problem(pictureFile + " " + e.getMessage(), e);
        }
    }
}
