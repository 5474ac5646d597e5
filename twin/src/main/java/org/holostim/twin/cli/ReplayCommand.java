package org.holostim.twin.cli;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.holostim.controller.cli.RigOption;
import org.holostim.controller.cli.Subcommand;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.script.Script;
import org.holostim.controller.startup.WarmUp;
import org.holostim.drivers.clock.RigClock;
import org.holostim.twin.check.Findings;
import org.holostim.twin.replay.JournalReplay;
import org.holostim.twin.replay.ScriptReplay;
import org.holostim.twin.report.Report;
import org.holostim.twin.report.Summary;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "replay",
        description = "Replay a journal or a script through the optics, and report where the light went.")
final class ReplayCommand extends Subcommand {

    @Parameters(paramLabel = "SOURCE", description = "A journal folder, or a script.")
    private Path source = Path.of("");

    @Option(
            names = "--out",
            required = true,
            paramLabel = "DIR",
            description = "Where report.html, report.json and junit.xml go.")
    private Path folder = Path.of("");

    @Option(
            names = "--pictures",
            paramLabel = "N",
            description =
                    "Draw the first N passing and the first N failing stimuli. Default: " + Report.USUAL_PICTURES + ".")
    private int pictures = Report.USUAL_PICTURES;

    @Option(
            names = "--strict",
            description = "Also exit with 1 if any command was refused or failed, or no light was delivered.")
    private boolean strict;

    @Mixin
    private RigOption rig = new RigOption();

    @Override
    public Integer call() {
        if (pictures < 0) {
            throw wrongUsage("--pictures must be 0 or more");
        }
        Consumer<Findings> replay;
        if (JournalReader.isJournal(source)) {
            Optional<RigFile> world = rig.given();
            replay = findings -> JournalReplay.run(source, world, findings);
        } else {
            RigFile world = rig.read();
            List<Script.Action> script = Script.read(source, world, this::note);
            replay = findings -> ScriptReplay.run(script, world, Instant.now(), findings);
        }
        try (var report = new Report(
                folder,
                String.valueOf(source.toAbsolutePath().normalize().getFileName()),
                pictures,
                new Progress(RigClock.system(), this::note))) {
            WarmUp.kernel();
            replay.accept(report);
            Summary summary = report.finish(strict);
            note(summary.verdict() + "; see " + folder.resolve("report.html"));
            out().println(summary.totals());
            return summary.passed() && !(strict && (summary.commandsNotDone() > 0 || summary.stimuli() == 0)) ? 0 : 1;
        }
    }
}
