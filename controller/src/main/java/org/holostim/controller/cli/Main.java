package org.holostim.controller.cli;

import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The controller's entry point. Where the twin is installed, the launcher hands {@code demo} and {@code twin} to it. */
@Command(
        name = "holostim",
        description = "A headless controller for two-photon holographic stimulation.",
        mixinStandardHelpOptions = true,
        versionProvider = Version.class,
        scope = CommandLine.ScopeType.INHERIT,
        subcommands = {
            ServeCommand.class,
            SendCommand.class,
            DarkCommand.class,
            InitCommand.class,
            TargetsCommand.class,
            DesignCommand.class,
            CalibrateCommand.class,
            HologramCommand.class,
            ImageCommand.class,
            ScanCommand.class,
            AodCommand.class,
            ExportCommand.class,
            SelfTestCommand.class,
            DoctorCommand.class,
            BenchCommand.class,
            CompletionCommand.class
        })
public class Main {
    /** The twin extends this, to offer these commands beside its own. */
    protected Main() {}

    /** With a demo that makes no report. */
    @Command(subcommands = DemoCommand.class)
    private static final class Alone extends Main {}

    /** Reading every command's options takes a third of a second, which is dead time after a crash. */
    @Command(
            name = "holostim",
            mixinStandardHelpOptions = true,
            versionProvider = Version.class,
            scope = CommandLine.ScopeType.INHERIT,
            subcommands = ServeCommand.class)
    private static final class Serving {}

    /** Exits explicitly, because Paho leaves threads behind. */
    public static void main(String[] arguments) {
        System.exit(
                Cli.run(arguments.length > 0 && arguments[0].equals("serve") ? new Serving() : new Alone(), arguments));
    }
}
