package org.holostim.controller.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.json.Json;
import org.holostim.controller.loop.TestRig;
import org.holostim.controller.script.Script;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class DesignCommandTest {
    private static final String USUAL = """
  cells.file = "cells.csv"
  power.mw = 6
  pulses = { duration_ms = 20, repeats = 10, rate_hz = 20 }
  """;

    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();
    private String rig = "slm.pupil_px = 512\n";

    /** Sixty cells lie on a jittered grid that is two SLM fields wide, and are labelled from 0. */
    private int design(String experiment, String... moreCells) throws IOException {
        var random = new Random(1);
        Files.write(
                folder.resolve("cells.csv"),
                Stream.of(
                                Stream.of("x_um,y_um,z_um,power_mw,label"),
                                IntStream.range(0, 60)
                                        .mapToObj(n -> (n % 10 * 70 + random.nextInt(30)) + ","
                                                + (n / 10 * 50 + random.nextInt(20)) + ",0," + (2 + n % 3) + "," + n),
                                Stream.of(moreCells))
                        .flatMap(lines -> lines)
                        .toList());
        Files.writeString(folder.resolve("rig.toml"), rig);
        out.getBuffer().setLength(0);
        return Cli.run(
                Main.class,
                new PrintWriter(out),
                new PrintWriter(err),
                "design",
                Files.writeString(folder.resolve("x.toml"), experiment).toString(),
                "--rig",
                folder.resolve("rig.toml").toString());
    }

    private List<JsonNode> steps() throws IOException {
        return Files.readAllLines(folder.resolve("x.jsonl")).stream()
                .flatMap(line -> Json.MAPPER.readTree(line).path("steps").valueStream())
                .toList();
    }

    private List<String> rows(String table) throws IOException {
        return Files.readAllLines(folder.resolve("x-" + table + ".csv")).stream()
                .skip(1)
                .toList();
    }

    private double printed(String field) {
        return Json.MAPPER.readTree(out.toString()).get(field).asDouble();
    }

    @ParameterizedTest
    @CsvSource({"clustered", "random"})
    void theRigTakesEveryCommandAndGivesThePrintedDose(String method) throws IOException {
        assertThat(design(USUAL + "groups = { size = 10, method = '" + method
                        + "' }\ntrials = { repeats = 9, catch_share = 0.25, interval_ms = [600, 900] }"))
                .as(err.toString())
                .isZero();
        assertThat(printed("sequences")).isGreaterThan(1);
        try (var played = new TestRig(rig).armed()) {
            for (Script.Action action : Script.read(folder.resolve("x.jsonl"), played.rig, _ -> {})) {
                if (action instanceof Script.Wait wait) {
                    played.pass(wait.millis());
                } else if (action instanceof Script.Send send && send.type().equals("sequence")) {
                    assertThat(TestRig.outcome(played.call(send.payload()))).isEqualTo("done");
                }
            }
            assertThat(played.events("stimulus").stream()
                            .map(event -> event.get("label").asString() + "," + event.has("sham")))
                    .containsExactlyElementsOf(rows("trials").stream()
                            .map(row -> row.replaceFirst("(\\d+,){4}(.*?,\\w+),.*", "$2"))
                            .toList());
            assertThat(played.replies.stream()
                            .mapToDouble(reply -> reply.path("energy_mj").asDouble(0))
                            .sum())
                    .isCloseTo(60 * 9 * 1.2, within(3.0));
            assertThat(played.events("plan").stream()
                                    .mapToDouble(
                                            plan -> 0.2 * plan.get("tissue_mw").asDouble())
                                    .sum()
                            / printed("tissue_mj"))
                    .isCloseTo(1, within(0.03));
            assertThat(played.clock.nowNanos() / 1e9).isCloseTo(printed("duration_s"), within(1.0));
        }
        assertThat(printed("sham_trials") / printed("trials")).isCloseTo(0.25, within(0.01));
    }

    @Test
    void everyBlockHasEachConditionOnceInAnOrderThatTheSeedDecides() throws IOException {
        String series = USUAL.replace("power.mw = 6", "power.scale = [0.5, 2]")
                + "groups.given = [[1, 2], [11], [30, 41]]\ntrials = { repeats = 4, interval_ms = 1000 }\n";
        assertThat(design(series)).as(err.toString()).isZero();
        List<JsonNode> first = steps();
        List<String> labels =
                first.stream().map(step -> step.get("label").asString()).toList();
        assertThat(IntStream.range(0, 4).mapToObj(block -> labels.subList(6 * block, 6 * block + 6)))
                .doesNotHaveDuplicates()
                .allMatch(block -> Set.copyOf(block).size() == 6);
        assertThat(first.get(labels.indexOf("group 1 at x2"))
                        .get("targets")
                        .valueStream()
                        .map(target -> target.get("power_mw").asDouble()))
                .containsExactly(6.0, 8.0);
        design(series);
        assertThat(steps()).isEqualTo(first);
        design(series + "seed = 2");
        assertThat(steps()).isNotEqualTo(first);
    }

    @Test
    void cellsOutOfReachAndNeighboursAreNamed() throws IOException {
        rig += "keep_out = [{ name = 'vessel', min_um = [-10, -10, -10], max_um = [40, 30, 10] }]";
        assertThat(design(
                        USUAL + "groups.given = [['aim', 'far', 'deep', 0]]\ntrials.interval_ms = 1000",
                        "-200,0,0,1,aim",
                        "-192,0,18,1,near",
                        "-200,17,0,1,clear",
                        "9000,0,0,1,far",
                        "0,0,900,1,deep"))
                .as(err.toString())
                .isZero();
        assertThat(err.toString()).contains("cell \"far\" is left out", "cell \"deep\" is left out: its z_um");
        assertThat(err.toString().lines())
                .anyMatch(line -> line.contains("cell \"0\" is left out") && line.endsWith("volume \"vessel\""));
        // One standard deviation each way leaves 1/e.
        assertThat(rows("groups")).hasSize(5).anyMatch(row -> row.matches("group 1,neighbour,near,.*,aim,0.37,"));
    }

    @Test
    void groupsWithFewNeighboursCanBePreferred() throws IOException {
        String[] partners = IntStream.range(0, 60)
                .mapToObj(n -> (n / 2 % 6 * 50) + "," + (-60 - n / 12 * 50 - n % 2 * 15.5) + ",0,1,pair" + n)
                .toArray(String[]::new);
        String experiment = USUAL
                + "trials.interval_ms = 1000\ngroups = { method = 'random', size = 8, count = 3, avoid_neighbours = %s }";
        assertThat(design(experiment.formatted(false), partners))
                .as(err.toString())
                .isZero();
        assertThat(printed("neighbours_per_group")).isPositive();
        design(experiment.formatted(true), partners);
        assertThat(printed("neighbours_per_group")).isZero();
    }

    @Test
    void trialsThatComeTooFastGetAnIntervalThatWouldDo() throws IOException {
        rig += "limits.average_power_mw = 10";
        String experiment = USUAL + "groups.size = 10\ntrials = { repeats = 15, interval_ms = %s }";
        assertThat(design(experiment.formatted(600))).isOne();
        assertThat(folder.resolve("x.jsonl")).doesNotExist();
        Matcher advice = Pattern.compile("average_power_mw.*interval_ms of (\\d+) would do")
                .matcher(err.toString());
        assertThat(advice.find()).as(err.toString()).isTrue();
        assertThat(design(experiment.formatted(advice.group(1)))).isZero();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
  groups.size = 5 / [trials] / interval_ms = 900 / shufle = true | line 7: trials.shufle .*shuffle
  groups.size = 5 / trials.interval_ms = 100 | interval_ms must be longer than a trial's pulses
  groups.size = 5 / trials = { interval_ms = 900, delay_ms = 5 } | line 5: trials.delay_ms needs trigger = true
  groups.size = 5 / trials = { interval_ms = 900, trigger = true } | has no trigger line
  groups.given = [[1, 77]] / trials.interval_ms = 900 | line 4: groups.given has "77", which is none of the cells
  groups.given = [[0, 9]] / trials.interval_ms = 900 | group 1 cannot be stimulated
  groups.size = 5 / trials = { interval_ms = 900, repeats = 100000 } | the limit is 100000
  """)
    void aMistakeIsNamed(String lines, String message) throws IOException {
        rig += "lines.trigger = false";
        assertThat(design(USUAL + lines.replace(" / ", "\n"))).isOne();
        assertThat(err.toString()).containsPattern(message);
    }

    @Test
    void aSlipInTheOutputsNameCostsNoRigFile() throws IOException {
        Path file = Files.writeString(folder.resolve("rig.toml"), rig);
        assertThat(Cli.run(
                        Main.class,
                        new PrintWriter(out),
                        new PrintWriter(err),
                        "design",
                        "../examples/experiment.toml",
                        "--rig",
                        file.toString(),
                        "--out",
                        file.toString()))
                .isEqualTo(2);
        assertThat(file).hasContent(rig);
    }

    @Test
    void theShippedExampleIsTaken() {
        assertThat(Cli.run(
                        Main.class,
                        new PrintWriter(out),
                        new PrintWriter(err),
                        "design",
                        "../examples/experiment.toml",
                        "--out",
                        folder.resolve("x.jsonl").toString()))
                .as(err.toString())
                .isZero();
        assertThat(printed("sham_trials")).isPositive();
    }
}
