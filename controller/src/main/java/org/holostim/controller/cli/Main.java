package org.holostim.controller.cli;

import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point of every command but {@code demo} and {@code twin}, which the launcher hands to the twin. */
@Command(
        name = "holostim",
        description = "A headless controller for two-photon holographic stimulation.",
        mixinStandardHelpOptions = true,
        version = "holostim 0.1.0",
        scope = CommandLine.ScopeType.INHERIT,
        subcommands = {
            ServeCommand.class,
            SendCommand.class,
            HologramCommand.class,
            ImageCommand.class,
            ScanCommand.class,
            AodCommand.class,
            ExportCommand.class,
            SelfTestCommand.class,
            DoctorCommand.class,
            BenchCommand.class
        })
public class Main {
    /** The twin extends this, to offer these commands beside its own. */
    protected Main() {}

    /** Exits explicitly, because Paho leaves threads behind. */
    public static void main(String[] arguments) {
        System.exit(Cli.run(new Main(), arguments));
    }
}
