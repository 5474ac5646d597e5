package org.holostim.controller.internal.bench;

import java.io.PrintWriter;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.internal.faults.FaultSession;
import org.holostim.controller.internal.faults.Outcome;
import org.holostim.controller.text.Table;

/** Runs the safety property test's sessions, on every core, until so many commands have been sent. */
public final class FaultsBench {
    private static final int SESSIONS_BETWEEN_NOTES = 500;

    private FaultsBench() {}

    /** Returns whether no limit was passed. */
    public static boolean print(long commands, PrintWriter out, Consumer<String> progress) {
        var all = new Outcome();
        int threads = Runtime.getRuntime().availableProcessors();
        long sessions = 0;
        while (all.of("commands") < commands) {
            long first = sessions;
            // A session has over a hundred commands.
            sessions += Math.clamp((commands - all.of("commands")) / 150, 1, SESSIONS_BETWEEN_NOTES);
            long end = sessions;
            IntStream.range(0, threads)
                    .parallel()
                    .mapToObj(thread -> run(first + thread, end, threads, progress))
                    .toList()
                    .forEach(all::add);
            progress.accept(all.of("commands") + " of " + commands + " commands");
        }
        var table = new Table("What", "Count");
        all.counts.forEach((what, count) -> table.add("%s|%d", what, count));
        table.print(out, sessions + " seeded sessions with injected faults, measured by the oracle");
        out.println(all.breaches.isEmpty() ? "No breach was found." : "The first breach of each kind:");
        all.breaches.forEach((breach, detail) -> out.println(breach + ": " + detail));
        out.println();
        return all.breaches.isEmpty();
    }

    private static Outcome run(long firstSeed, long endSeed, int stride, Consumer<String> progress) {
        var outcome = new Outcome();
        try (Solver solver = FaultSession.solver()) {
            for (long seed = firstSeed; seed < endSeed; seed += stride) {
                Outcome session = FaultSession.run(seed, solver, FaultSession.Flaw.NONE);
                session.breaches.forEach((breach, detail) -> progress.accept(breach + ": " + detail));
                outcome.add(session);
            }
        }
        return outcome;
    }
}
