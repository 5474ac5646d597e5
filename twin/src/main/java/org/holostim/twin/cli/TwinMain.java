package org.holostim.twin.cli;

import org.holostim.controller.cli.Cli;
import org.holostim.controller.cli.Main;
import picocli.CommandLine.Command;

/** The entry point with every command: the controller's, and the twin's on top. */
@Command(
        name = "holostim",
        description = "A headless controller for two-photon holographic stimulation, and its digital twin.",
        subcommands = {ReportedDemoCommand.class, TwinMain.Twin.class})
public final class TwinMain extends Main {
    @Command(
            name = "twin",
            description = "Run the digital twin.",
            subcommands = {
                ReplayCommand.class,
                ViewCommand.class,
                CellsCommand.class,
                CameraCommand.class,
                TwinBenchCommand.class
            })
    static final class Twin {}

    TwinMain() {}

    public static void main(String[] arguments) {
        System.exit(Cli.run(new TwinMain(), arguments));
    }
}
