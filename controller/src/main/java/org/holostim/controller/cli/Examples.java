package org.holostim.controller.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine;

/** Ends each command's help with the lines of examples.txt that use it. */
final class Examples {
    private Examples() {}

    static List<String> all() {
        try (InputStream in = requireNonNull(Examples.class.getResourceAsStream("examples.txt"))) {
            return new String(in.readAllBytes(), UTF_8).lines().toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A command with subcommands shows the first example of each. */
    static void addTo(CommandLine command, List<String> lines) {
        Function<CommandLine, Stream<String>> own = some -> lines.stream()
                .filter(line -> (line + " ").startsWith(some.getCommandSpec().qualifiedName() + " "));
        Collection<CommandLine> below = command.getSubcommands().values();
        command.getCommandSpec()
                .usageMessage()
                .width(120)
                .footerHeading("%nExamples:%n")
                .footer((below.isEmpty()
                                ? own.apply(command)
                                : below.stream().flatMap(sub -> own.apply(sub).limit(1)))
                        .map(line -> "  " + line)
                        .toArray(String[]::new));
        below.forEach(sub -> addTo(sub, lines));
    }
}
