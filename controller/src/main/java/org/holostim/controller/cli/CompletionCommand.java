package org.holostim.controller.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(
        name = "completion",
        description = "Print the completion script for bash and zsh, to be sourced from the shell's start-up file.")
final class CompletionCommand extends Subcommand {
    @Override
    public Integer call() {
        out().print(AutoComplete.bash("holostim", spec().root().commandLine()));
        out().flush();
        return 0;
    }
}
