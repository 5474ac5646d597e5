package org.holostim.controller.bench;

import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.controller.hologram.picture.Aperture;
import org.holostim.controller.hologram.picture.Projections;
import org.holostim.controller.hologram.picture.ReferenceProjector;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.hologram.picture.Sums;
import org.holostim.controller.hologram.picture.TestCards;
import org.holostim.controller.hologram.vector.VectorProjector;
import org.holostim.controller.internal.bench.Readings;
import org.holostim.controller.internal.compute.PictureDevice;
import org.holostim.controller.internal.device.Projectors;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.WarmUp;
import org.holostim.controller.text.Table;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.jtransforms.fft.FloatFFT_2D;

/** Times picture holograms against bare transforms in JTransforms, and runs the two cases of Kramer et al. */
public final class ImageBench {
    private static final int[][] SIZES = {{800, 600}, {1152, 1152}, {1920, 1152}, {1272, 1024}};
    private static final String CASES =
            "The paper's cases at 800 x 600; contrast is the mean lit pixel over the mean dark one";
    private static final int STACK_PLANES = 4;
    private static final int TRANSFORMS = 2 * Projections.USUAL_ITERATIONS;

    /** Times them on a compute device against the CPU, and runs the paper's cases there. */
    public void printOnDevice(PrintWriter out) {
        WarmUp.pictures();
        var speed =
                new Table("Pixels", "Planes", "Device ms", "Vector API ms", "Ratio", "Launches", "MB up", "MB down");
        for (int[] size : SIZES) {
            deviceRow(speed, size[0], size[1], 1);
        }
        deviceRow(speed, SIZES[0][0], SIZES[0][1], STACK_PLANES);
        speed.print(out, "50 spots a plane, " + Projections.USUAL_ITERATIONS + " iterations, with all transfers");

        Table cases = casesTable("Back end");
        try (var onDevice = new Projectors(
                ReferenceProjector::new, new Projectors.Choice(Optional.of(Backend.pictureDevice(800, 600, 1)), ""))) {
            addCases(cases, onDevice.choice().backend(), onDevice, "reference");
        }
        cases.print(out, CASES);
    }

    private static void deviceRow(Table table, int width, int height, int planes) {
        Rig rig = RigFile.reference().rig();
        Aperture aperture = Aperture.uniform(width, height, new Pupil(rig.slm(), rig.optics()));
        List<float[]> pictures = IntStream.rangeClosed(1, planes)
                .mapToObj(seed -> TestCards.spots(width, height, 50, seed))
                .toList();
        Supplier<Scene> scenes = () -> new Scene(
                aperture,
                IntStream.range(0, planes)
                        .mapToObj(plane -> new Scene.Plane(
                                Wavefront.toward(new SamplePoint(0, 0, 20 * plane), rig.slm(), rig.optics())
                                        .curvature(),
                                pictures.get(plane).clone()))
                        .toList(),
                OptionalLong.of(0));
        byte[] grey = new byte[width * height];
        try (PictureDevice device = Backend.pictureDevice(width, height, planes);
                Projectors cpu = Backend.CPU.projectors(scenes.get())) {
            Runnable solve = () -> {
                Scene scene = scenes.get();
                Projections.solve(scene, device.project(scene), true, Projections.USUAL_ITERATIONS, () -> true, grey);
            };
            double deviceMs = medianMs(5, solve);
            double cpuMs = medianMs(5, () -> cpu.solve(scenes.get(), true, Projections.USUAL_ITERATIONS, grey));
            DeviceWorkspace.Traffic traffic = device.audit(solve);
            table.add(
                    "%d x %d|%d|%.0f|%.0f|%.1f|%d|%.2f|%.2f",
                    width,
                    height,
                    planes,
                    deviceMs,
                    cpuMs,
                    deviceMs / cpuMs,
                    traffic.launches(),
                    traffic.bytesUp() / 1e6,
                    traffic.bytesDown() / 1e6);
        }
    }

    public void print(PrintWriter out) {
        WarmUp.pictures();
        var speed = new Table("Pixels", "Whole solve, ms", TRANSFORMS + " bare JTransforms, ms", "Ratio");
        for (int[] size : SIZES) {
            var frame = new PhaseFrame(size[0], size[1]);
            float[] spots = TestCards.spots(size[0], size[1], 50, 1);
            double ms = medianMs(
                    15,
                    () -> Backend.CPU.solvePicture(
                            spots.clone(), OptionalLong.of(0), true, Projections.USUAL_ITERATIONS, frame));
            var library = new FloatFFT_2D(size[1], size[0]);
            float[] field = new float[2 * spots.length];
            double bareMs = TRANSFORMS * medianMs(15, () -> library.complexForward(field));
            speed.add("%d x %d|%.1f|%.0f|%.3f", size[0], size[1], ms, bareMs, ms / bareMs);
        }
        speed.print(out, "50 spots, " + Projections.USUAL_ITERATIONS + " iterations, single precision");

        Table cases = casesTable("Precision");
        int cores = Runtime.getRuntime().availableProcessors();
        addCases(cases, "single", new Projectors(scene -> new VectorProjector(scene, cores), ""), "double");
        cases.print(out, CASES);
    }

    private static Table casesTable(String kind) {
        return new Table(
                "Picture",
                "Method",
                kind,
                "Gap at 0, 1, 5, 25",
                "Physical error at 0, 1, 5, 25",
                "Efficiency",
                "Unevenness",
                "Contrast");
    }

    private static void addCases(Table cases, String name, Projectors tested, String referenceName) {
        var reference = new Projectors(ReferenceProjector::new, "");
        for (String card : List.of("spots", "star")) {
            float[] picture = card.equals("spots") ? TestCards.spots(800, 600, 50, 1) : TestCards.star(800, 600);
            row(cases, card + "|gs from the target|" + name, picture, tested, OptionalLong.empty(), false);
            row(cases, card + "|gs from the target|" + referenceName, picture, reference, OptionalLong.empty(), false);
            row(cases, card + "|gs from random phases|" + name, picture, tested, OptionalLong.of(0), false);
            row(cases, card + "|wgs|" + name, picture, tested, OptionalLong.of(0), true);
        }
    }

    private static void row(
            Table table, String name, float[] picture, Projectors projectors, OptionalLong seed, boolean weighted) {
        List<Sums> history = projectors.solve(
                new Scene(Aperture.uniform(800, 600), List.of(new Scene.Plane(0, picture.clone())), seed),
                weighted,
                Projections.USUAL_ITERATIONS,
                new byte[picture.length]);
        Function<ToDoubleFunction<Sums>, String> course = figure -> IntStream.of(0, 1, 5, Projections.USUAL_ITERATIONS)
                .mapToObj(i -> String.format(Locale.ROOT, "%.4g", figure.applyAsDouble(history.get(i))))
                .collect(Collectors.joining(", "));
        long lit =
                IntStream.range(0, picture.length).filter(i -> picture[i] > 0).count();
        Sums last = history.getLast();
        table.add(
                "%s|%s|%s|%.3f|%.3f|%.0f",
                name,
                course.apply(Sums::gap),
                course.apply(Sums::physicalError),
                last.efficiency(),
                last.unevenness(),
                last.efficiency() / (1 - last.efficiency()) * (picture.length - lit) / lit);
    }

    private static double medianMs(int rounds, Runnable work) {
        var readings = new Readings();
        for (int round = 0; round < rounds; round++) {
            long start = System.nanoTime();
            work.run();
            readings.add(Nanos.toMillis(System.nanoTime() - start));
        }
        return readings.median();
    }
}
