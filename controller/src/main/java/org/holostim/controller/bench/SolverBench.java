package org.holostim.controller.bench;

import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.holostim.controller.hologram.Algorithm;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Hologram;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.vector.FmaPeak;
import org.holostim.controller.hologram.vector.VectorKernel;
import org.holostim.controller.text.Table;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Rig;

/** The default algorithm's quality and speed, against this machine's own peak. */
public final class SolverBench {
    private static final int PATTERNS = 5;
    private static final int ROUNDS = 21;

    /** A row stops after the round in which it has taken this long. */
    private static final long ROW_NANOS = 10_000_000_000L;

    private static final int PEAK_RUNS = 300;

    private final Pupil pupil;
    private final Solver solver;
    private final PhaseFrame frame;
    private final Optional<DeviceBench> device;
    private double peakFlops;

    public SolverBench(Rig rig, Solver solver) {
        this.solver = solver;
        pupil = new Pupil(rig.slm(), rig.optics());
        frame = PhaseFrame.blank(rig.slm());
        device = solver.device().map(found -> new DeviceBench(solver, found));
    }

    public void print(PrintWriter out) {
        int threads = Runtime.getRuntime().availableProcessors();
        peakFlops = FmaPeak.flopsPerSecond(threads, PEAK_RUNS);
        out.printf(
                Locale.ROOT,
                "FMA peak: %.0f GFLOP/s on %d threads with %d-bit vectors. Heap limit: %d MB. Back end: %s.%n",
                peakFlops / 1e9,
                threads,
                VectorKernel.vectorBits(),
                Runtime.getRuntime().maxMemory() >> 20,
                solver.backend()
                        + solver.device().map(found -> " on " + found.device()).orElse(""));
        out.printf(
                Locale.ROOT,
                "P, the time of 8 x %d pixels x N operations at that peak, is %.2f ms for 100 targets.%n%n",
                pupil.pixels(),
                passMs(100));
        var table = new Table(("Pattern|Efficiency|Uniformity|Median ms|Median P"
                        + (device.isPresent() ? "|Launches|kB up|kB down" : ""))
                .split("\\|"));
        row(table, "100 random, unequal powers", seed -> Patterns.cloud(100, seed), false);
        row(table, "10 x 10 grid, axis-aligned", _ -> Patterns.grid(10), false);
        row(table, "10 x 10 grid, rotated", seed -> Patterns.rotated(Patterns.grid(10), seed), false);
        row(table, "6 x 6 grid, rotated", seed -> Patterns.rotated(Patterns.grid(6), seed), false);
        row(table, "500 random", seed -> Patterns.cloud(500, seed), false);
        row(table, "100 random, each moved 1 um", seed -> Patterns.cloud(100, seed), true);
        table.print(
                out,
                "The default algorithm (mean quality of " + PATTERNS + " patterns; median of up to " + PATTERNS * ROUNDS
                        + " solves)");
        scaling(out);
        device.ifPresent(bench -> bench.printPasses(out));
    }

    private double passMs(int targets) {
        return 8e3 * pupil.pixels() * targets / peakFlops;
    }

    private void row(Table table, String name, IntFunction<List<Target>> pattern, boolean moved) {
        // The first run lets the JIT see this kind of pattern.
        run(pattern, moved, ROUNDS);
        Trials trials = run(pattern, moved, ROUNDS);
        table.add(
                "%s|%.3f|%.3f|%.2f|%.1f%s",
                name,
                trials.efficiency.mean(),
                trials.uniformity.mean(),
                trials.millis.median(),
                trials.millis.median() / passMs(pattern.apply(0).size()),
                device.map(bench -> bench.traffic(solve(pattern, moved, 0))).orElse(""));
    }

    private Trials run(IntFunction<List<Target>> pattern, boolean moved, int rounds) {
        var trials = new Trials();
        long end = System.nanoTime() + ROW_NANOS;
        for (int round = 0; round < rounds && System.nanoTime() < end; round++) {
            for (int seed = 0; seed < PATTERNS; seed++) {
                trials.add(solve(pattern, moved, seed).get());
            }
        }
        return trials;
    }

    /** The solve to measure. A moved pattern's predecessor is solved first. */
    private Supplier<Hologram> solve(IntFunction<List<Target>> pattern, boolean moved, int seed) {
        List<Target> targets = pattern.apply(seed);
        Recipe recipe = Recipe.of(Algorithm.CS_WGS, null, null, seed);
        Hologram previous = moved ? solver.solve(targets, recipe, Budget.UNLIMITED, null, frame) : null;
        List<Target> measured = moved ? Patterns.jiggled(targets, seed) : targets;
        return () -> solver.solve(measured, recipe, Budget.UNLIMITED, previous, frame);
    }

    private void scaling(PrintWriter out) {
        var table = new Table(
                "Targets",
                "Efficiency",
                "Uniformity",
                "Median ms",
                "Over 100 targets",
                "Allocated kB a solve",
                "Live heap MB");
        double hundredMs =
                run(seed -> Patterns.cloud(100, seed), false, ROUNDS).millis.median();
        var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        for (int count : new int[] {1, 10, 100, 1000, 10_000}) {
            int rounds = count > 1000 ? 1 : ROUNDS;
            if (device.isEmpty()) {
                // A device compiles nothing for a new count, and the JIT might.
                run(seed -> Patterns.cloud(count, seed), false, rounds);
            }
            long before = threads.getTotalThreadAllocatedBytes();
            Trials trials = run(seed -> Patterns.cloud(count, seed), false, rounds);
            long allocated = (threads.getTotalThreadAllocatedBytes() - before) / trials.millis.count();
            table.add(
                    "%d|%.3f|%.3f|%.2f|%.1f|%d|%d",
                    count,
                    trials.efficiency.mean(),
                    trials.uniformity.mean(),
                    trials.millis.median(),
                    trials.millis.median() / hundredMs,
                    allocated >> 10,
                    Footprint.now().heapMb());
        }
        table.print(out, "Random patterns by size (a frame is " + (frame.grey().length >> 10) + " kB)");
    }
}
