package org.holostim.controller.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.Png;
import org.holostim.controller.formats.internal.Hints;
import org.holostim.controller.hologram.BackendFailure;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.controller.hologram.picture.Aperture;
import org.holostim.controller.hologram.picture.Projections;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.hologram.picture.Sums;
import org.holostim.controller.internal.device.Projectors;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.WarmUp;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.node.ObjectNode;

@Command(
        name = "image",
        description =
                "Compute the hologram of a picture or a stack at the picture's size, write its frame and print its figures as JSON.")
final class ImageCommand extends Subcommand {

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
            index = "0",
            paramLabel = "TARGET.png",
            description =
                    "The far field of an evenly lit frame, with its axis in the middle: a PNG, BMP or TIFF. Grey level means intensity, and a TIFF's pages are the planes of a stack.")
    private Path pictureFile = Path.of("");

    @Parameters(index = "1..*", paramLabel = "MORE", description = "Further planes of a stack.")
    private List<Path> moreFiles = new ArrayList<>();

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

    @Option(
            names = "--backend",
            paramLabel = "B",
            description = "auto (the faster), cpu, tornado, or reference, which is --precision double.")
    private Backend backend = Backend.AUTO;

    @Option(names = "--z-um", paramLabel = "UM", description = "The first plane's depth. Default: 0.")
    private double zUm;

    @Option(
            names = "--z-step-um",
            paramLabel = "UM",
            description = "From one plane to the next. Default: the TIFF's own.")
    private @Nullable Double zStepUm;

    @Option(names = "--channel", paramLabel = "N", description = "Which of a TIFF's channels to read, from 1.")
    private @Nullable Integer channel;

    @Option(names = "--frame", paramLabel = "N", description = "Which of a TIFF's moments to read, from 1.")
    private @Nullable Integer moment;

    @Option(names = "--axes", paramLabel = "LETTERS", description = "The order of a TIFF's sides, such as zcyx.")
    private @Nullable String axes;

    @Mixin
    private RigOption rigOption = new RigOption();

    @Override
    public Integer call() {
        if (iterations < 0 || iterations > 10_000 || repeat < 1 || repeat > 1000) {
            throw wrongUsage("--iterations must be from 0 to 10000, and --repeat from 1 to 1000");
        }
        if (precision == Precision.DOUBLE && backend == Backend.TORNADO) {
            throw wrongUsage("--backend tornado works in single precision");
        }
        List<Path> pictureFiles =
                Stream.concat(Stream.of(pictureFile), moreFiles.stream()).toList();
        var picture = new PictureFiles(pictureFiles, hints(), this::note);
        // Any input may be the one that the frame would overwrite, which is better found before the solve.
        pictureFiles.forEach(input -> Outputs.requireApart(frameFile, input));
        Supplier<Scene> scenes = scenes(picture);
        Backend asked = precision == Precision.DOUBLE ? Backend.REFERENCE : backend;
        var frame = new PhaseFrame(picture.width(), picture.height());
        try (Projectors projectors = asked.projectors(scenes.get())) {
            Projectors.Site site = projectors.siteOf(scenes.get());
            if (asked != Backend.REFERENCE && site.backend().equals("cpu")) {
                WarmUp.pictures();
            }
            ObjectNode figures = solve(projectors, scenes, frame)
                    .put("backend", site.backend())
                    .put(
                            "backend_reason",
                            site.objection().orElse(projectors.choice().reason()));
            projectors
                    .choice()
                    .device()
                    .filter(_ -> site.objection().isEmpty())
                    .ifPresent(device -> figures.put("backend_device", device.device()));
            Outputs.write(frameFile, Png.of(frame), null);
            out().println(figures);
        } catch (BackendFailure e) {
            throw new Problem(e.getMessage() + "; --backend cpu does without it", e);
        }
        return 0;
    }

    private ObjectNode solve(Projectors projectors, Supplier<Scene> scenes, PhaseFrame frame) {
        RigClock clock = RigClock.system();
        List<Sums> history = List.of();
        long[] nanos = new long[repeat];
        for (int i = 0; i < repeat; i++) {
            long began = clock.nowNanos();
            history = projectors.solve(scenes.get(), method == Method.WGS, iterations, frame.grey());
            nanos[i] = clock.nowNanos() - began;
        }
        Arrays.sort(nanos);
        Sums last = history.getLast();
        ObjectNode figures = Json.object()
                .put("efficiency", Json.rounded(Math.min(1, last.efficiency())))
                .put("uniformity", Json.rounded(last.uniformity()))
                .put("unevenness", Json.rounded(last.unevenness()))
                .put("gap", Json.rounded(last.gap()))
                .put("physical_error", Json.rounded(last.physicalError()))
                .put("solve_ms", Json.rounded(Nanos.toMillis((nanos[(repeat - 1) / 2] + nanos[repeat / 2]) / 2)));
        history.stream().map(sums -> Json.rounded(sums.gap())).forEach(figures.putArray("gaps")::add);
        history.stream()
                .map(sums -> Json.rounded(sums.physicalError()))
                .forEach(figures.putArray("physical_errors")::add);
        return figures;
    }

    private Hints hints() {
        return TargetsOptions.settings(
                        Json.object()
                                .put("channel", channel)
                                .put("frame", moment)
                                .put("axes", axes)
                                .removeNulls(),
                        Optional.empty(),
                        this)
                .hints();
    }

    /** A scene uses up its pictures, and making it is part of a solve's time, so each repeat gets its own. */
    private Supplier<Scene> scenes(PictureFiles picture) {
        Rig rig = rigOption.read().rig();
        double[] curvatures = depthsUm(picture, Reach.of(rig.slm(), rig.optics()))
                .map(depthUm -> Wavefront.toward(new SamplePoint(0, 0, depthUm), rig.slm(), rig.optics())
                        .curvature())
                .toArray();
        Aperture aperture = curvatures.length == 1 && zUm == 0
                ? Aperture.uniform(picture.width(), picture.height())
                : withLens(picture, new Pupil(rig.slm(), rig.optics()));
        // A black plane would only hold its depth dark, at the cost of a lit one.
        int[] lit = IntStream.range(0, curvatures.length)
                .filter(plane -> hasLight(picture.planes().get(plane)))
                .toArray();
        return () -> new Scene(
                aperture,
                Arrays.stream(lit)
                        .mapToObj(plane -> new Scene.Plane(
                                curvatures[plane], picture.planes().get(plane).clone()))
                        .toList(),
                start == Start.RANDOM ? OptionalLong.of(seed) : OptionalLong.empty());
    }

    private static boolean hasLight(float[] plane) {
        return IntStream.range(0, plane.length).anyMatch(i -> plane[i] > 0);
    }

    private Aperture withLens(PictureFiles picture, Pupil pupil) {
        if (pupil.sineSquaredPerPx2() * Math.pow(Math.hypot(picture.width(), picture.height()) / 2, 2) >= 1) {
            note("the frame's corners lie outside the objective, where no light passes, so the figures are too good");
        }
        return Aperture.uniform(picture.width(), picture.height(), pupil);
    }

    private DoubleStream depthsUm(PictureFiles picture, Reach reach) {
        int planes = picture.planes().size();
        double stepUm = zStepUm == null ? picture.zStepUm().orElse(0) : zStepUm;
        if (!Double.isFinite(zUm + stepUm) || (planes > 1 && stepUm == 0)) {
            throw wrongUsage(
                    planes > 1
                            ? "a stack of " + planes
                                    + " planes needs a --z-step-um that is not 0, and a --z-um that is a number"
                            : "--z-um and --z-step-um must be numbers");
        }
        for (int plane : new int[] {0, planes - 1}) {
            reach.objection(new SamplePoint(0, 0, zUm + plane * stepUm)).ifPresent(objection -> {
                throw new Problem("the depth of plane " + (plane + 1) + " " + objection.problem());
            });
        }
        return IntStream.range(0, planes).mapToDouble(plane -> zUm + plane * stepUm);
    }
}
