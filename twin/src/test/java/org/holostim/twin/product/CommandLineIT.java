package org.holostim.twin.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.twin.product.Lab.*;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandLineIT extends InALab {
    private static final Path TARGETS = ROOT.resolve("examples/targets.csv");

    @Test
    void theDemoLeavesAPassingReport() throws Exception {
        Lab.Run demo = lab.start(LAUNCHER, "demo", "--out", "demo");
        assertThat(demo.exit()).as(demo.err()).isZero();
        assertThat(text(lab.folder.resolve("demo/report.html")))
                .contains("Passed: 10 stimuli within tolerance", "too-bright");
    }

    @Test
    void sendWaitsForAControllerThatIsStartingAndStopsTheLightWhenItIsInterrupted() throws Exception {
        Path script = Files.write(
                lab.folder.resolve("long.jsonl"),
                List.of(
                        Commands.arm("arm", 600_000).toString(),
                        Commands.stimulate("long", CELLS, 100_000).toString()));
        Lab.Run send = lab.start(LAUNCHER, "send", script, "--broker", lab.url(), "--wait-s", 60);
        lab.start(LAUNCHER, "serve", "--listen", "127.0.0.1:" + lab.port).says("Ready");
        Lab.Run ear = lab.listen();
        ear.status("running", true);
        send.process().destroy();
        assertThat(ear.outcome("long")).isEqualTo("failed stopped");
    }

    @Test
    void hologramWritesTheSameFrameInEveryProcessAndOneJsonObject() throws Exception {
        for (String name : List.of("a.png", "b.png")) {
            Lab.Run run = lab.start(
                    LAUNCHER,
                    "hologram",
                    TARGETS,
                    "--out",
                    name,
                    "--seed",
                    5,
                    "--backend",
                    "cpu",
                    "--defocus",
                    "paraxial");
            assertThat(run.exit()).isZero();
            assertThat(Json.MAPPER.readTree(run.out()).propertyNames())
                    .contains("efficiency", "uniformity", "variance", "solve_ms", "backend");
        }
        assertThat(lab.folder.resolve("a.png")).hasSameBinaryContentAs(lab.folder.resolve("b.png"));
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            frobnicate                                             | 2 | frobnicate
            twin                                                   | 2 | Missing required subcommand
            hologram TARGETS                                       | 2 | --out
            hologram TARGETS --out f.png --algorithm best          | 2 | --algorithm must be one of
            hologram TARGETS --out f.png --iterations 5            | 2 | has no effect on cs-wgs
            hologram TARGETS --out f.png --backend tornado         | 1 | TornadoVM
            hologram missing.csv --out f.png                       | 1 | missing.csv: no such file
            hologram TARGETS --out f.png --rig TARGETS             | 1 | not valid TOML
            serve --listen 127.0.0.1:1 --broker URL                | 2 | not both
            serve --broker mqtt://me:hunter2@127.0.0.1:1           | 2 | must not hold a user or password
            send SCRIPT --broker URL --wait-s 0                    | 1 | cannot connect
            export .                                               | 1 | no journal files
            """)
    void aMistakeGetsOneLineAndItsExitStatus(String words, int status, String cause) throws Exception {
        Map<String, Object> filled =
                Map.of("TARGETS", TARGETS, "SCRIPT", ROOT.resolve("examples/session.jsonl"), "URL", lab.url());
        Lab.Run run = lab.start(
                LAUNCHER,
                Stream.of(words.split(" "))
                        .map(word -> filled.getOrDefault(word, word))
                        .toList());
        assertThat(run.exit()).isEqualTo(status);
        assertThat(run.says(cause).err())
                .hasLineCount(1)
                .startsWith("holostim: ")
                .doesNotContain("hunter2");
        assertThat(run.out()).isEmpty();
    }
}
