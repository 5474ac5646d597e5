package org.holostim.controller.bench;

import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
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
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;

/** The default algorithm's quality and speed, against this machine's own peak. */
public final class SolverBench {
    private static final int PATTERNS = 5;
    private static final int ROUNDS = 21;

    /** A row stops after the round in which it has taken this long. */
    private static final long ROW_NANOS = 10_000_000_000L;

    private static final int PEAK_RUNS = 300;

    /** How a pattern differs from the one that was solved before it. */
    private enum Move {
        NONE,
        TOGETHER,
        EACH
    }

    private final Pupil pupil;
    private final Solver solver;
    private final PhaseFrame frame;
    private final Optional<DeviceBench> device;
    private double peakFlops;

    public SolverBench(Rig rig, Solver solver) {
        this.solver = solver;
        pupil = new Pupil(rig.slm(), rig.optics());
        frame = PhaseFrame.blank(rig.slm());
        device = solver.device().map(found -> new DeviceBench(rig, found));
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
        row(table, "100 random, unequal powers", seed -> Patterns.cloud(100, seed), Move.NONE);
        row(table, "10 x 10 grid, axis-aligned", _ -> Patterns.grid(10), Move.NONE);
        row(table, "10 x 10 grid, rotated", seed -> Patterns.rotated(Patterns.grid(10), seed), Move.NONE);
        row(table, "6 x 6 grid, rotated", seed -> Patterns.rotated(Patterns.grid(6), seed), Move.NONE);
        row(table, "500 random", seed -> Patterns.cloud(500, seed), Move.NONE);
        row(table, "2000 random", seed -> Patterns.cloud(2000, seed), Move.NONE);
        row(table, "100 random, all moved together by 1 um", seed -> Patterns.cloud(100, seed), Move.TOGETHER);
        row(table, "100 random, each moved 1 um", seed -> Patterns.cloud(100, seed), Move.EACH);
        table.print(
                out,
                "The default algorithm (mean quality of " + PATTERNS + " patterns; median of up to " + PATTERNS * ROUNDS
                        + " solves)");
        scaling(out);
        if (device.isEmpty() && pupil.optics().objective().isExact()) {
            aberrations(out);
        }
        device.ifPresent(bench -> bench.printPasses(out));
    }

    private double passMs(int targets) {
        return 8e3 * pupil.pixels() * targets / peakFlops;
    }

    private void row(Table table, String name, IntFunction<List<Target>> pattern, Move move) {
        // The first run lets the JIT see this kind of pattern.
        run(pattern, move, ROUNDS);
        Trials trials = run(pattern, move, ROUNDS);
        table.add(
                "%s|%.3f|%.3f|%.2f|%.1f%s",
                name,
                trials.efficiency.mean(),
                trials.uniformity.mean(),
                trials.millis.median(),
                trials.millis.median() / passMs(pattern.apply(0).size()),
                device.map(bench -> bench.traffic(solve(pattern, move, 0))).orElse(""));
    }

    private Trials run(IntFunction<List<Target>> pattern, Move move, int rounds) {
        var trials = new Trials();
        long end = System.nanoTime() + ROW_NANOS;
        for (int round = 0; round < rounds && System.nanoTime() < end; round++) {
            for (int seed = 0; seed < PATTERNS; seed++) {
                trials.add(solve(pattern, move, seed).get());
            }
        }
        return trials;
    }

    /** The solve to measure. A moved pattern's predecessor is solved first. */
    private Supplier<Hologram> solve(IntFunction<List<Target>> pattern, Move move, int seed) {
        List<Target> targets = pattern.apply(seed);
        Recipe recipe = Recipe.of(Algorithm.CS_WGS, null, null, seed);
        Hologram previous = move == Move.NONE ? null : solver.solve(targets, recipe, Budget.UNLIMITED, null, frame);
        List<Target> measured = switch (move) {
            case NONE -> targets;
            case TOGETHER ->
                targets.stream()
                        .map(target -> target.movedTo(target.at().plus(0.6, 0.64, 0.48)))
                        .toList();
            case EACH -> Patterns.jiggled(targets, seed);
        };
        return () -> solver.solve(measured, recipe, Budget.UNLIMITED, previous, frame);
    }

    /** Solves each pattern with and without the map by turns, so that both meet the same machine. */
    private void aberrations(PrintWriter out) {
        var table =
                new Table("Pattern", "Highest order", "Efficiency", "Uniformity", "Median ms", "Over no aberration");
        for (int order : new int[] {4, 6}) {
            for (boolean grid : new boolean[] {false, true}) {
                IntFunction<List<Target>> pattern =
                        seed -> grid ? Patterns.rotated(Patterns.grid(10), seed) : Patterns.cloud(100, seed);
                var plain = new Trials();
                var own = new Trials();
                for (int i = -PATTERNS * ROUNDS; i < PATTERNS * ROUNDS; i++) {
                    solver.correcting(place -> aberrationAt(place, order));
                    Hologram corrected = solve(pattern, Move.NONE, Math.floorMod(i, PATTERNS))
                            .get();
                    solver.correcting(_ -> List.of());
                    Hologram bare = solve(pattern, Move.NONE, Math.floorMod(i, PATTERNS))
                            .get();
                    if (i >= 0) {
                        own.add(corrected);
                        plain.add(bare);
                    }
                }
                table.add(
                        "%s|%d|%.3f|%.3f|%.2f|%.2f",
                        grid ? "10 x 10 grid, rotated" : "100 random",
                        order,
                        own.efficiency.mean(),
                        own.uniformity.mean(),
                        own.millis.median(),
                        own.millis.median() / plain.millis.median());
            }
        }
        table.print(out, "With each target's own aberration, in every Zernike term from the second order on");
    }

    /** Each term grows in its own direction across the field. Together they reach about 0.3 waves at 150 µm. */
    static List<Objective.Zernike> aberrationAt(SamplePoint place, int order) {
        List<Objective.Zernike> terms = new ArrayList<>();
        for (int n = 2; n <= order; n++) {
            for (int m = -n; m <= n; m += 2) {
                terms.add(new Objective.Zernike(
                        n, m, (m < 0 ? place.xUm() : m > 0 ? place.yUm() : place.zUm()) / 150 * 0.6 / (n * n)));
            }
        }
        return terms;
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
                run(seed -> Patterns.cloud(100, seed), Move.NONE, ROUNDS).millis.median();
        var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        for (int count : new int[] {1, 10, 100, 1000, 10_000}) {
            int rounds = count > 1000 ? 1 : ROUNDS;
            if (device.isEmpty()) {
                // A device compiles nothing for a new count, and the JIT might.
                run(seed -> Patterns.cloud(count, seed), Move.NONE, rounds);
            }
            long before = threads.getTotalThreadAllocatedBytes();
            Trials trials = run(seed -> Patterns.cloud(count, seed), Move.NONE, rounds);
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
