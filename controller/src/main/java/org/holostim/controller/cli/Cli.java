package org.holostim.controller.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import org.holostim.controller.hologram.BackendFailure;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.device.DeviceException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Runs a command line: exit status 0 for done, 1 for refused or failed, 2 for wrong usage, and one line for a mistake. */
public final class Cli {
    private Cli() {}

    public static int run(Object command, String... arguments) {
        return run(
                command, new PrintWriter(System.out, true, UTF_8), new PrintWriter(System.err, true, UTF_8), arguments);
    }

    public static int run(Object command, PrintWriter out, PrintWriter err, String... arguments) {
        var commandLine = new CommandLine(command);
        Examples.addTo(commandLine, Examples.all());
        int status = commandLine
                .setOut(out)
                .setErr(err)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setParameterExceptionHandler((e, _) -> {
                    err.println(line(e.getMessage()) + " (see "
                            + e.getCommandLine().getCommandSpec().qualifiedName() + " --help)");
                    return CommandLine.ExitCode.USAGE;
                })
                .setExecutionExceptionHandler((e, _, _) -> {
                    if (!(e instanceof Problem || e instanceof BackendFailure || e instanceof DeviceException)) {
                        throw e;
                    }
                    err.println(line(e.getMessage()));
                    return 1;
                })
                .execute(arguments);
        if (out.checkError() && status == 0) {
            err.println(line("cannot write to standard output"));
            return 1;
        }
        return status;
    }

    /** File names and users' text may hold line breaks or a terminal's control codes. */
    public static String line(@Nullable String message) {
        return "holostim: " + String.valueOf(message).replaceAll("\\p{Cc}+", " ");
    }
}
