package org.holostim.controller.cli;

import static java.util.Objects.requireNonNull;

import java.io.PrintWriter;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** A subcommand, with the streams that picocli gave it. */
public abstract class Subcommand implements Callable<Integer> {
    @Spec
    private @Nullable CommandSpec spec;

    protected final CommandSpec spec() {
        return requireNonNull(spec, "picocli sets this before the call");
    }

    /** For results. */
    protected final PrintWriter out() {
        return spec().commandLine().getOut();
    }

    /** For progress and warnings. */
    protected final void note(String message) {
        spec().commandLine().getErr().println(Cli.line(message));
    }

    protected final ParameterException wrongUsage(@Nullable String message) {
        return new ParameterException(spec().commandLine(), message);
    }
}
