package org.holostim.controller.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HelpTest {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private int run(Object... words) {
        return Cli.run(
                new Main(),
                new PrintWriter(out, true),
                new PrintWriter(err, true),
                Stream.of(words).map(Object::toString).toArray(String[]::new));
    }

    @Test
    void initWritesTheReferenceRigWithItsCommentsAndOverwritesNothing(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("my rig.toml");
        assertThat(run("init", file, "--name", "rig-a")).isZero();
        assertThat(RigFile.read(file).rig())
                .isEqualTo(RigFile.parse("name = 'rig-a'\noptics.defocus = 'exact'", "test")
                        .rig());
        assertThat(folder.resolve("my rig-calibrations")).isEmptyDirectory();

        Files.writeString(file, Files.readString(file).replace("driver = \"simulated\"", "driver = \"monitor\""));
        assertThatThrownBy(() -> RigFile.read(file)).hasMessageContaining("must state its own [limits]");
        assertThat(run("init", file)).isOne();
        assertThat(file).content().contains("driver = \"monitor\"", "# its topics");
        assertThat(run("init", folder.resolve("b.toml"), "--name", "a/\"b")).isEqualTo(2);
    }

    @Test
    void bashCompletesCommandsAndFlags(@TempDir Path folder) throws Exception {
        assertThat(run("completion")).isZero();
        Path script = Files.writeString(folder.resolve("completion"), out.toString());
        Process bash = new ProcessBuilder("bash", "-c", """
                source "$0"
                offer() { COMP_LINE="$*" COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _complete_holostim 2>/dev/null; echo "${COMPREPLY[*]}"; }
                offer holostim cali
                offer holostim calibrate fit --quad
                """, script.toString()).start();
        assertThat(bash.inputReader(UTF_8).lines()).containsExactly("calibrate", "--quadratic");
    }

    @Test
    void aFlagThatWillNotDoIsWrongUsage() {
        assertThat(run("targets", "../examples/targets.csv", "--um-per-px", "0"))
                .isEqualTo(2);
        assertThat(run("targets", "../examples/targets.csv", "--origin", "middle"))
                .isEqualTo(2);
        assertThat(err.toString()).contains("--um-per-px must be from", "--origin must be one of corner, centre");
    }
}
