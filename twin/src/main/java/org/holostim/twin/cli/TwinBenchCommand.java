package org.holostim.twin.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.holostim.controller.cli.RigOption;
import org.holostim.controller.cli.Subcommand;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.startup.TemporaryFolder;
import org.holostim.controller.startup.WarmUp;
import org.holostim.controller.text.Table;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.twin.bench.LongSession;
import org.holostim.twin.replay.JournalReplay;
import org.holostim.twin.replay.ScriptReplay;
import org.holostim.twin.report.Report;
import org.holostim.twin.report.Summary;
import org.holostim.twin.view.StepTimer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "bench",
        description =
                "Measure the twin on this machine, with stimuli of 100 targets. Run it with nothing else at work.")
final class TwinBenchCommand extends Subcommand {
    private static final int STEPS = 100;

    enum Part {
        REPLAY,
        VIEW
    }

    @Parameters(
            paramLabel = "PART",
            description = "replay, or view, which needs a desktop and 3 GB of temporary files.")
    private Part part = Part.REPLAY;

    @Option(
            names = "--stimuli",
            paramLabel = "N",
            description = "One a second. Default: 3600 for replay, and 100000 for view.")
    private @Nullable Integer stimuli;

    @Mixin
    private RigOption rig = new RigOption();

    @Override
    public Integer call() throws IOException {
        if (stimuli != null && (stimuli < 1 || stimuli > 1_000_000)) {
            throw wrongUsage("--stimuli must be from 1 to 1000000");
        }
        try (var folder = TemporaryFolder.create()) {
            WarmUp.kernel(rig.read().rig().optics().objective().defocus());
            if (part == Part.REPLAY) {
                replay(folder.path(), Objects.requireNonNullElse(stimuli, 3600));
            } else {
                view(folder.path(), Objects.requireNonNullElse(stimuli, 100_000));
            }
        }
        return 0;
    }

    private void replay(Path folder, int count) {
        ScriptReplay.rehearse(LongSession.script(count), rig.read(), Instant.now(), folder.resolve("journal"), _ -> {});
        long startNanos = System.nanoTime();
        try (var report = new Report(
                folder.resolve("report"),
                "the benchmark",
                Report.USUAL_PICTURES,
                new Progress(RigClock.system(), this::note))) {
            JournalReplay.run(folder.resolve("journal"), Optional.empty(), report);
            Summary summary = report.finish(true);
            double seconds = (System.nanoTime() - startNanos) / 1e9;
            var table = new Table("Session (s)", "Replay (s)", "Ratio", "Verdict");
            table.add("%d|%.0f|%.3f|%s", count, seconds, seconds / count, summary.verdict());
            table.print(out(), "A journal replayed with its report and pictures");
        }
    }

    private void view(Path folder, int count) throws IOException {
        note("writing a journal of " + count + " stimuli");
        LongSession.write(folder, rig.read(), count);
        long startNanos = System.nanoTime();
        for (Path file : JournalReader.parts(folder)) {
            try (InputStream in = Files.newInputStream(file)) {
                in.transferTo(OutputStream.nullOutputStream());
            }
        }
        double readMs = Nanos.toMillis(System.nanoTime() - startNanos);
        var table = new Table(
                "Window",
                "Open (ms)",
                "Over a plain read",
                "First stimulus (ms)",
                "Step: median",
                "95th percentile",
                "Worst",
                "Heap (MB)");
        for (int[] size : new int[][] {{1366, 768}, {1920, 1080}}) {
            StepTimer.Times times = StepTimer.measure(folder, size[0], size[1], STEPS);
            List<Double> ms = times.stepsMs().stream().sorted().toList();
            table.add(
                    "%d x %d|%.0f|%.1f|%.0f|%.0f|%.0f|%.0f|%.0f",
                    size[0],
                    size[1],
                    times.openMs(),
                    times.openMs() / readMs,
                    times.firstStepMs(),
                    ms.get(STEPS / 2),
                    ms.get(STEPS * 95 / 100 - 1),
                    ms.getLast(),
                    times.heapMb());
        }
        table.print(
                out(),
                "The viewer on a journal of " + count + " stimuli and " + JournalReader.bytes(folder) / 1_000_000
                        + " MB");
    }
}
