package org.holostim.controller.bench;

import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.picture.Projections;
import org.holostim.controller.hologram.picture.Sums;
import org.holostim.controller.hologram.picture.TestCards;
import org.holostim.controller.internal.bench.Readings;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.WarmUp;
import org.holostim.controller.text.Table;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.PhaseFrame;
import org.jtransforms.fft.FloatFFT_2D;

/** Times picture holograms against bare transforms in JTransforms, and runs the two cases of Kramer et al. */
public final class ImageBench {
    private static final int[][] SIZES = {{800, 600}, {1152, 1152}, {1920, 1152}, {1272, 1024}};
    private static final int TRANSFORMS = 2 * Projections.USUAL_ITERATIONS;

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

        var cases = new Table(
                "Picture",
                "Method",
                "Precision",
                "Gap at 0, 1, 5, 25",
                "Physical error at 0, 1, 5, 25",
                "Efficiency",
                "Unevenness",
                "Contrast");
        for (String card : List.of("spots", "star")) {
            float[] picture = card.equals("spots") ? TestCards.spots(800, 600, 50, 1) : TestCards.star(800, 600);
            for (Backend backend : List.of(Backend.CPU, Backend.REFERENCE)) {
                row(cases, card + "|gs from the target", picture, backend, OptionalLong.empty(), false);
            }
            row(cases, card + "|gs from random phases", picture, Backend.CPU, OptionalLong.of(0), false);
            row(cases, card + "|wgs", picture, Backend.CPU, OptionalLong.of(0), true);
        }
        cases.print(out, "The paper's cases at 800 x 600; contrast is the mean lit pixel over the mean dark one");
    }

    private static void row(
            Table table, String name, float[] picture, Backend backend, OptionalLong seed, boolean weighted) {
        List<Sums> history = backend.solvePicture(
                picture.clone(), seed, weighted, Projections.USUAL_ITERATIONS, new PhaseFrame(800, 600));
        Function<ToDoubleFunction<Sums>, String> course = figure -> IntStream.of(0, 1, 5, Projections.USUAL_ITERATIONS)
                .mapToObj(i -> String.format(Locale.ROOT, "%.4g", figure.applyAsDouble(history.get(i))))
                .collect(Collectors.joining(", "));
        long lit =
                IntStream.range(0, picture.length).filter(i -> picture[i] > 0).count();
        Sums last = history.getLast();
        table.add(
                "%s|%s|%s|%s|%.3f|%.3f|%.0f",
                name,
                backend == Backend.CPU ? "single" : "double",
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
