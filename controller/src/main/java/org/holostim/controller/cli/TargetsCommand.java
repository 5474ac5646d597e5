package org.holostim.controller.cli;

import java.util.List;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.targets.TargetsFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "targets", description = "Print any targets file as the plain CSV.")
final class TargetsCommand extends Subcommand {
    @Mixin
    private TargetsOptions targets = new TargetsOptions();

    @Option(names = "--json", description = "Print the list that a command takes, in place of CSV.")
    private boolean json;

    @Mixin
    private RigOption rig = new RigOption();

    @Override
    public Integer call() {
        List<Target> all = targets.read(rig.read(), this).stream()
                .map(TargetsFile.Entry::target)
                .toList();
        out().print(json ? Json.text(Commands.targets(all)) + "\n" : TargetsFile.csv(all));
        out().flush();
        return 0;
    }
}
