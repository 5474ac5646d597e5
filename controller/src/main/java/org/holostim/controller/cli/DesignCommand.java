package org.holostim.controller.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.internal.design.Design;
import org.holostim.controller.internal.design.Experiment;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.script.Script;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.WarmUp;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "design",
        description =
                "Turn an experiment's file into a script and tables of its trials and groups, and print its duration and dose as JSON.")
final class DesignCommand extends Subcommand {
    @Parameters(paramLabel = "EXPERIMENT.toml", description = "examples/experiment.toml explains every key.")
    private Path file = Path.of("");

    @Option(
            names = "--out",
            paramLabel = "SCRIPT.jsonl",
            description =
                    "Where the script goes, with the tables beside it. Default: beside the experiment, under its name.")
    private @Nullable Path script;

    @Mixin
    private RigOption rigOption = new RigOption();

    @Override
    public Integer call() {
        // The ending keeps a slip from replacing the rig file or the cells.
        if (script != null && !Outputs.hasEnding(script, ".jsonl")) {
            throw wrongUsage("--out must name a .jsonl file");
        }
        RigFile rig = rigOption.read();
        Experiment experiment = Experiment.read(file, rig, this::note);
        Path out = script == null ? beside(file, ".jsonl") : script;
        WarmUp.kernel(rig.rig().optics().objective().defocus());
        try (Solver solver = Backend.CPU.solver(rig.rig())) {
            var design = new Design(experiment, rig.rig(), solver, this::note);
            byte[] lines = design.script().getBytes(UTF_8);
            if (lines.length > Script.MAX_MEGABYTES << 20) {
                throw new Problem("the script would have " + (lines.length >> 20) + " MB, and the limit is "
                        + Script.MAX_MEGABYTES + "; design fewer repeats at a time");
            }
            Path trials = beside(out, "-trials.csv");
            Path groups = beside(out, "-groups.csv");
            Outputs.write(/* file= */ out, lines, /* input= */ file);
            // The mark tells a spreadsheet that they are UTF-8.
            Outputs.write(trials, ('\uFEFF' + design.trialTable()).getBytes(UTF_8), file);
            Outputs.write(groups, ('\uFEFF' + design.groupTable()).getBytes(UTF_8), file);
            out().println(design.summary()
                    .put("script", out.toString())
                    .put("trial_table", trials.toString())
                    .put("group_table", groups.toString()));
        }
        return 0;
    }

    private static Path beside(Path file, String ending) {
        return file.resolveSibling(String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.\\w+$", "") + ending);
    }
}
