package org.holostim.twin.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.STRING;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.JournalFolder;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.journal.JournalWriter;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.script.Script;
import org.holostim.controller.startup.DemoSession;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.twin.report.Report;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Element;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** What a lab's own CI gets from {@code twin replay}. */
class ValidationTest extends Replays {
    private static final List<Target> PAIR = List.of(new Target(30, 40, 40, 6), new Target(-10, 55, -15, 6));
    private static final String DRIFT = "tissue = {drift_um = [20, 0, 0], drift_deg = 4, drift_period_s = 40}\n";

    private Element junit() throws Exception {
        return DocumentBuilderFactory.newDefaultInstance()
                .newDocumentBuilder()
                .parse(folder.resolve("out/junit.xml").toFile())
                .getDocumentElement();
    }

    /** A copy of a journal, with sound checksums on its edited records. */
    private Path edited(Path journal, BiConsumer<Kind, ObjectNode> edit) throws IOException {
        Path copy = folder.resolve("edited");
        RigFile rig = RigFile.reference();
        try (var locked = JournalFolder.lock(copy);
                JournalWriter writer = locked.begin(
                                rig.rig().limits(), rig.settings(), new VirtualClock(Instant.now()), 1 << 20)
                        .writer()) {
            JournalReader.read(
                    journal,
                    line -> {
                        ObjectNode body = ((ObjectNode) line.json()).remove(List.of("seq", "t_ns", "kind", "crc"));
                        edit.accept(line.kind(), body);
                        if (line.kind() != Kind.HEADER) {
                            writer.append(line.kind(), line.nanos(), body);
                        }
                    },
                    _ -> {});
        }
        return copy;
    }

    @Test
    void eachStimulusOfEachEngineIsATestCase() throws Exception {
        List<Target> near = List.of(new Target(new SamplePoint(20, 10, 0), 5, "<a> & \uD800\u0001"));
        Path script = script(
                Commands.stimulate("slm\u0007", near, 1),
                Commands.stimulate("galvo", List.of(new Target(300, 0, 0, 5)), 1)
                        .put("engine", "galvo"),
                Commands.stimulate("aod", near, 1).put("engine", "aod"),
                Commands.stimulate("bright", List.of(new Target(50, 0, 0, 500)), 1));

        assertThat(replay(script, "--pictures", "0", "--rig", rig("truth.rotation_deg = 1")))
                .isOne();
        assertThat(Stream.of("tests", "failures", "skipped").map(junit()::getAttribute))
                .containsExactly("5", "1", "1");
        assertThat(junit().getElementsByTagName("failure")
                        .item(0)
                        .getAttributes()
                        .getNamedItem("message")
                        .getTextContent())
                .startsWith("#0 fails on lateral (5.2");

        assertThat(replay(script, "--pictures", "0", "--strict")).isOne();
        assertThat(Stream.of("tests", "failures", "skipped").map(junit()::getAttribute))
                .containsExactly("5", "1", "0");
    }

    @Test
    void theStrongestOffTargetFocusIsReportedAndHasATolerance() throws IOException {
        String vessel =
                "keep_out = [{name = 'vessel', min_um = [-60, 0, -100], max_um = [-40, 100, 0]}, {name = 'vessel', centre_um = [70, 25, 95], radius_um = 3}]\n";
        assertThat(play(vessel, Commands.stimulate("s", PAIR, 1))).isZero();
        JsonNode ghost = report().at("/stimuli/0/strongest_off_target");
        assertThat(List.of(
                        Math.round(ghost.get("x_um").asDouble()),
                        Math.round(ghost.get("z_um").asDouble())))
                .isIn(List.of(70L, 95L), List.of(-50L, -70L));
        assertThat(ghost.get("percent").asDouble()).isBetween(9.0, 12.0);
        assertThat(ghost.get("keep_out").asString()).isEqualTo("vessel");

        assertThat(play("tolerances.off_target_percent = 5", Commands.stimulate("s", PAIR, 1)))
                .isOne();
        assertThat(report().at("/stimuli/0/faults/0").asString()).startsWith("an off-target focus has");
    }

    @Test
    void anUnblockedZeroOrderOutshinesAHundredTargets() throws IOException {
        assertThat(play("optics.block_radius_um = 0", Commands.stimulate("s", Patterns.cloud(100, 1), 1)))
                .isOne();
        assertThat(report().at("/stimuli/0/strongest_off_target/kind").asString())
                .isEqualTo("zero_order");
        assertThat(report().get("failed_target_count").asInt()).isZero();
    }

    @Test
    void aDepartureNamesItsRecordAndField() throws IOException {
        Path journal = edited(
                journal("", Commands.stimulate("a", PAIR, 1), Commands.stimulate("b", PAIR, 2)), (kind, body) -> {
                    if (kind == Kind.PLAN && body.get("id").asString().equals("b")) {
                        body.put("laser_mw", 40);
                    }
                });

        assertThat(replay(journal, "--pictures", "0")).isOne();
        assertThat(report().get("departures"))
                .singleElement()
                .extracting(JsonNode::asString, STRING)
                .matches(
                        "journal-000001.jsonl, record \\d+, at [\\d.]+ s: in step 0 of command \"b\", laser_mw is 40 in the journal, but [\\d.]+ in the replay");
    }

    @Test
    void aJournalsOwnHologramIsCheckedAndAnotherSolveIsNoDeparture() throws IOException {
        Path journal = journal("", Commands.stimulate("s", Patterns.cloud(30, 3), 1));
        assertThat(replay(journal, "--pictures", "0")).isZero();
        JsonNode ghost = report().at("/stimuli/0/strongest_off_target");
        // With another seed, only the recorded drive can give the same hologram.
        BiConsumer<Kind, ObjectNode> reseed = (kind, body) -> {
            if (kind == Kind.COMMAND) {
                body.put(
                        "payload",
                        body.get("payload").asString().replace("\"duration_ms\"", "\"seed\":5,\"duration_ms\""));
            }
        };

        assertThat(replay(edited(journal, reseed), "--pictures", "0")).isZero();
        assertThat(report().at("/stimuli/0/strongest_off_target")).isEqualTo(ghost);

        Files.move(folder.resolve("edited"), folder.resolve("first"));
        assertThat(replay(edited(journal, reseed.andThen((_, body) -> body.remove("drive"))), "--pictures", "0"))
                .isZero();
        assertThat(report().at("/stimuli/0/strongest_off_target")).isNotEqualTo(ghost);
        assertThat(report().get("departure_count").asInt()).isZero();
        assertThat(report().get("notes").toString()).contains("1 hologram(s) had to be solved again");
    }

    @ParameterizedTest
    @ValueSource(strings = {"slm", "galvo", "aod"})
    void inADriftingTissueOnlyTransformedLightFindsItsCell(String engine) throws IOException {
        ObjectNode stimulus =
                Commands.stimulate("s", List.of(new Target(-25, 30, 0, 5)), 1).put("engine", engine);
        ObjectNode wait = Json.object().put("wait_ms", 10_000);

        assertThat(play(DRIFT, wait, stimulus)).isOne();
        assertThat(report().at("/stimuli/0/targets/0/faults/0").asString()).isEqualTo("cell");
        assertThat(play(
                        DRIFT,
                        wait,
                        Commands.of("t", "transform").put("shift_x_um", 20).put("rotation_deg", 4),
                        stimulus))
                .isZero();
        assertThat(report().get("worst_cell_error_um").asDouble()).isLessThan(0.1);
    }

    @Test
    void aPictureTurnsWithTheTissue() throws IOException {
        ObjectNode picture = (ObjectNode) Json.MAPPER.readTree(DemoSession.script(RigFile.reference()).stream()
                .map(Script.Send.class::cast)
                .filter(send -> send.id().equals("picture"))
                .findFirst()
                .orElseThrow()
                .payload());
        assertThat(play("", Commands.of("t", "transform").put("rotation_deg", 10), picture))
                .as(err.toString())
                .isZero();
    }

    @Test
    void progressComesEveryFewSecondsWithAnEstimate() {
        var clock = new VirtualClock(Instant.EPOCH);
        List<String> lines = new ArrayList<>();
        try (var report = new Report(folder, "x", 0, new Progress(clock, lines::add))) {
            for (int second = 1; second <= 12; second++) {
                clock.advanceTo(second * 1_000_000_000L);
                report.progress(second / 100.0);
            }
        }
        assertThat(lines)
                .containsExactly(
                        "5 %: 0 checked, 0 failed, about 95 s left", "10 %: 0 checked, 0 failed, about 90 s left");
    }
}
