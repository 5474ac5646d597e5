package org.holostim.twin.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.holostim.controller.cli.Cli;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

class ExamplesTest {
    private static Stream<CommandLine> commands(CommandLine top) {
        return Stream.concat(
                Stream.of(top), top.getSubcommands().values().stream().flatMap(ExamplesTest::commands));
    }

    static Stream<String> names() {
        return commands(new CommandLine(new TwinMain()))
                .map(command -> command.getCommandSpec().qualifiedName());
    }

    @ParameterizedTest
    @MethodSource("names")
    void everyCommandsHelpHasExamplesThatItAccepts(String name) {
        var out = new StringWriter();
        assertThat(Cli.run(new TwinMain(), new PrintWriter(out), new PrintWriter(out), words(name + " --help")))
                .isZero();
        List<String> examples = out.toString()
                .lines()
                .dropWhile(line -> !line.equals("Examples:"))
                .skip(1)
                .toList();
        assertThat(examples)
                .isNotEmpty()
                .allSatisfy(example -> assertThat(new CommandLine(new TwinMain())
                                .setCaseInsensitiveEnumValuesAllowed(true)
                                .parseArgs(words(example.replaceFirst(">.*", "")))
                                .errors())
                        .isEmpty());
    }

    private static String[] words(String line) {
        return Pattern.compile(" ").splitAsStream(line.strip()).skip(1).toArray(String[]::new);
    }
}
