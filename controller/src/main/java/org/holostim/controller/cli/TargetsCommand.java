package org.holostim.controller.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.holostim.controller.files.Png;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.targets.TargetsFile;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "targets", description = "Print any targets file as the plain CSV.")
final class TargetsCommand extends Subcommand {
    @Mixin
    private TargetsOptions targets = new TargetsOptions();

    @Option(names = "--json", description = "Print the list that a command takes, in place of CSV.")
    private boolean json;

    @Option(
            names = "--preview",
            paramLabel = "FILE.png",
            description =
                    "Also draw the targets over their mask or mean image, with the SLM's reach and the keep-outs.")
    private @Nullable Path preview;

    @Option(
            names = "--preview-over",
            paramLabel = "IMAGE",
            description = "A TIFF or PNG of the image to draw them over.")
    private @Nullable Path over;

    @Mixin
    private RigOption rig = new RigOption();

    @Override
    public Integer call() {
        List<Target> all =
                read(rig.read()).stream().map(TargetsFile.Entry::target).toList();
        out().print(json ? Json.text(Commands.targets(all)) + "\n" : TargetsFile.csv(all));
        out().flush();
        return 0;
    }

    private List<TargetsFile.Entry> read(RigFile rigFile) {
        Path png = preview;
        if (png == null) {
            if (over != null) {
                throw wrongUsage("--preview-over needs --preview");
            }
            return targets.read(rigFile, this);
        }
        // The name also keeps a slip from replacing a recording or a rig file.
        if (!Outputs.hasEnding(png, ".png")) {
            throw wrongUsage("--preview must name a .png file");
        }
        Path input = over != null && isSame(png, over) ? over : targets.file;
        return TargetsOptions.doubted(
                TargetsFile.preview(
                        targets.file,
                        targets.settings(rigFile, this),
                        rigFile.rig(),
                        Optional.ofNullable(over),
                        this::note,
                        picture -> Outputs.write(png, Png.of(picture), input)),
                rigFile,
                this);
    }

    private static boolean isSame(Path one, Path other) {
        try {
            return Files.isSameFile(one, other);
        } catch (IOException _) {
            return false; // One of them is not there.
        }
    }
}
