package org.holostim.twin.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** The checker of command lines, on a small one that is changed in each way. */
class FlagsTest {
    private static OptionSpec.Builder mode() {
        return OptionSpec.builder("--mode")
                .type(String.class)
                .defaultValue("fast")
                .completionCandidates(List.of("fast", "exact"));
    }

    private static Promises tool(String command, OptionSpec.Builder option, Consumer<CommandSpec> more) {
        CommandSpec child = CommandSpec.create().addOption(option.build());
        more.accept(child);
        return Flags.of(CommandSpec.create().name("tool").addSubcommand(command, child));
    }

    private static List<String> breaks(String command, OptionSpec.Builder option, Consumer<CommandSpec> more) {
        return Promises.parse(tool("run", mode(), _ -> {}).lines()).brokenBy(tool(command, option, more));
    }

    private static List<String> breaks(OptionSpec.Builder option) {
        return breaks("run", option, _ -> {});
    }

    @Test
    void aLostCommandFlagChoiceOrDefaultIsNamed() {
        assertThat(breaks("go", mode(), _ -> {})).containsExactly("tool run is gone");
        assertThat(breaks(mode().names("--kind"))).contains("tool run: --mode is gone or changed");
        assertThat(breaks(mode().arity("0"))).contains("tool run: --mode takes a value is gone or changed");
        assertThat(breaks(mode().defaultValue("exact")))
                .containsExactly("tool run: --mode defaults to fast is gone or changed");
        assertThat(breaks(mode().completionCandidates(List.of("fast"))))
                .containsExactly("tool run: --mode may be exact is gone or changed");
    }

    @Test
    void whatIsNewMustBeOptional() {
        var out = OptionSpec.builder("--out").type(String.class);
        assertThat(breaks("run", mode().names("--mode", "-m"), run -> run.addOption(out.build())))
                .isEmpty();
        assertThat(breaks("run", mode(), run -> run.addOption(out.required(true).build())))
                .containsExactly("tool run: --out is newly demanded");
        var file = PositionalParamSpec.builder().index("0").required(true);
        assertThat(breaks("run", mode(), run -> run.addPositional(file.build())))
                .containsExactly("tool run: argument 0 is newly demanded");
    }
}
