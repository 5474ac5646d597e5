package org.holostim.controller.bench;

import java.io.PrintWriter;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.holostim.controller.aod.ChirpPlanner;
import org.holostim.controller.aod.Dwell;
import org.holostim.controller.aod.Triggering;
import org.holostim.controller.internal.bench.Readings;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.text.Table;
import org.holostim.drivers.ad9959.DdsPoint;
import org.holostim.drivers.ad9959.PointStream;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.AodSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;

/** How long a list of points takes from targets to every sample of its pins. */
public final class AodBench {
    private static final int POINTS = 10_000;
    private static final int RUNS = 21;

    private final AodSpec spec;

    public AodBench(Rig rig) {
        spec = rig.aod().orElseThrow(() -> new Problem("this rig has no AODs"));
    }

    public void print(PrintWriter out) {
        var random = new SplittableRandom(0);
        double depthUm = spec.maxChirpMhzPerUs() * spec.depthUmPerChirp();
        List<SamplePoint> points = Stream.generate(() -> new SamplePoint(
                        spec.fieldUm() * random.nextDouble(-1, 1),
                        spec.fieldUm() * random.nextDouble(-1, 1),
                        depthUm * random.nextDouble(-1, 1)))
                .limit(POINTS)
                .toList();
        var table = new Table("Trigger", "First run ms", "Median: plan ms", "Encode ms", "Encoding over real time");
        short[] words = new short[1 << 16];
        for (Triggering triggering : Triggering.values()) {
            var planMs = new Readings();
            var encodeMs = new Readings();
            double firstMs = 0;
            for (int run = 0; run < RUNS; run++) {
                long start = System.nanoTime();
                var planner = new ChirpPlanner(spec, triggering);
                List<DdsPoint> list =
                        planner.plan(points).stream().map(Dwell::words).toList();
                long planned = System.nanoTime();
                long lead = PointStream.leadSamples(planner.dwells(), list.getFirst());
                var stream = new PointStream(
                        planner.dwells(),
                        list,
                        1,
                        new long[] {lead},
                        lead + (long) POINTS * planner.dwells().samples() + 1);
                for (long first = 0; first < stream.samples(); first += words.length) {
                    stream.fill(first, words, (int) Math.min(words.length, stream.samples() - first));
                }
                planMs.add(Nanos.toMillis(planned - start));
                encodeMs.add(Nanos.toMillis(System.nanoTime() - planned));
                firstMs = run == 0 ? Nanos.toMillis(System.nanoTime() - start) : firstMs;
            }
            table.add(
                    "%s|%.0f|%.1f|%.1f|%.3f",
                    triggering.spelling(),
                    firstMs,
                    planMs.median(),
                    encodeMs.median(),
                    encodeMs.median() / (POINTS * spec.dwellUs() / 1000));
        }
        table.print(out, POINTS + " random points, planned and encoded (" + RUNS + " runs)");
    }
}
