package org.holostim.twin.cli;

import java.nio.file.Path;
import java.util.Optional;
import org.holostim.controller.cli.DemoCommand;
import org.holostim.twin.replay.JournalReplay;
import org.holostim.twin.report.Report;
import org.holostim.twin.report.Summary;
import picocli.CommandLine.Command;

@Command(
        name = "demo",
        description = "Play an example session over MQTT on a simulated rig, and replay it in the twin.")
final class ReportedDemoCommand extends DemoCommand {
    @Override
    protected int conclude(Path journal, Path out) {
        note("replaying the journal in the twin");
        try (var report = new Report(out, "the demo", Report.USUAL_PICTURES, (_, _) -> {})) {
            JournalReplay.run(journal, Optional.empty(), report);
            Summary summary = report.finish(false);
            out().println(summary.verdict() + ". Open " + out.resolve("report.html") + ", or run: holostim twin view "
                    + journal);
            return summary.passed() ? 0 : 1;
        }
    }
}
