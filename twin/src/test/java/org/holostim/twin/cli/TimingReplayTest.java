package org.holostim.twin.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.protocol.Commands;
import org.holostim.twin.session.Recording;
import org.holostim.twin.session.Sources;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The twin on sequences: what it fails, what it knows that a rig cannot keep up with, and journals of format 3. */
class TimingReplayTest extends Replays {
    private static final String SMALL =
            "slm = { width_px = 256, height_px = 256, pupil_px = 256%s }\noptics.block_radius_um = 0\n";
    private static final String STORED = SMALL.formatted(", refresh_hz = 1436, settle_ms = 0.8, preloaded_frames = 10");

    /** A real controller recorded it over MQTT, and was frozen and stopped on the way. It must never be edited or recorded again. */
    private static final Path FIXTURE = Path.of("src/test/resources/journal-format-3");

    private static ObjectNode sequence(int steps, double periodMs, double durationMs) {
        ObjectNode command = Commands.sequence(
                "s",
                IntStream.range(0, steps)
                        .mapToObj(step -> Commands.step(
                                List.of(new Target(40 + 20 * (step % 5) + step / 5, 20, 0, 2)), durationMs))
                        .toList());
        IntStream.range(0, periodMs > 0 ? steps : 0)
                .forEach(step -> ((ObjectNode) command.get("steps").get(step)).put("at_ms", step * periodMs));
        return periodMs > 0 ? command : command.put("advance", "trigger");
    }

    private List<String> faults() {
        return report().get("stimuli")
                .valueStream()
                .flatMap(stimulus -> stimulus.path("faults").valueStream())
                .map(JsonNode::asString)
                .toList();
    }

    @Test
    void aScriptThatTheRigKeepsUpWithPassesAndSoDoesItsJournal() throws IOException {
        assertThat(play(STORED, sequence(8, 2, 1))).as(err.toString()).isZero();
        assertThat(replay(journal(STORED, sequence(8, 2, 1)), "--strict", "--pictures", "0"))
                .as(err.toString())
                .isZero();
        assertThat(report().get("stimuli")).hasSize(8);
        assertThat(report().get("departures")).isEmpty();
    }

    @Test
    void aCrystalThatIsSlowerThanBelievedFailsAStoredSequence() throws IOException {
        assertThat(replay(
                        journal(STORED, sequence(4, 2, 1)),
                        "--pictures",
                        "0",
                        "--rig",
                        rig(STORED + "truth.settle_ms = 12")))
                .isOne();
    }

    @Test
    void framesThatCannotBeDrawnInTimeFailAsLate() throws IOException {
        String slow = SMALL.formatted(", draw_ms = 500");
        assertThat(play(slow, sequence(38, 10, 3))).isOne();
        assertThat(faults()).isNotEmpty().allMatch(fault -> fault.contains("ms late, and tolerances.late_ms is 1"));
        assertThat(play(slow + "tolerances.late_ms = 1000", sequence(38, 10, 3)))
                .as(err.toString())
                .isZero();
    }

    @Test
    void triggersThatComeTooFastForTheComputerFail() throws IOException {
        assertThat(play(SMALL.formatted("") + "truth.trigger_hz = 100", sequence(4, 0, 3)))
                .isOne();
        assertThat(faults()).hasSize(3).containsOnly("1 trigger(s) were missed before it");
        assertThat(play(SMALL.formatted("") + "truth.trigger_hz = 30", sequence(4, 0, 3)))
                .as(err.toString())
                .isZero();
    }

    @Test
    void aRealJournalShowsEachStepWhenItCameAndFailsTheLateAndTheMissed() {
        assertThat(replay(FIXTURE, "--pictures", "0")).isOne();
        assertThat(report().get("departures")).isEmpty();
        List<JsonNode> lit = new ArrayList<>();
        JournalReader.read(
                FIXTURE,
                line -> Optional.of(line.json())
                        .filter(record -> record.has("onset_ns"))
                        .ifPresent(lit::add),
                _ -> {});
        assertThat(report().get("stimuli").valueStream().toList()).zipSatisfy(lit, (seen, recorded) -> {
            // A single stimulus is played anew, and not at its recorded time.
            assertThat(seen.get("onset_ms").asDouble())
                    .isCloseTo(recorded.get("onset_ns").asLong() / 1e6, within(recorded.has("frame_ns") ? 0.002 : 1));
            assertThat(seen.get("lit_ms").asDouble())
                    .isCloseTo(recorded.get("lit_ms").asDouble(), within(0.003));
            assertThat(seen.get("passed").asBoolean())
                    .as(seen.toString())
                    .isEqualTo(recorded.path("late_ms").asDouble(0) <= 1 && !recorded.has("missed_triggers"));
        });
        assertThat(faults()).anyMatch(fault -> fault.contains("late")).anyMatch(fault -> fault.contains("missed"));
        try (Recording recording = Sources.open(FIXTURE, Optional.empty(), _ -> {})) {
            assertThat(recording.stimuli()).hasSameSizeAs(lit);
        }
    }

    @Test
    void aJournalThatEndsInMidSequenceShowsAllThatWasPlanned() throws IOException {
        Path file = journal(SMALL.formatted(""), sequence(6, 20, 3)).resolve("journal-000001.jsonl");
        Files.write(
                file,
                Files.readAllLines(file).stream()
                        .takeWhile(line -> !(line.contains("\"kind\":\"stimulus\"") && line.contains("\"step\":2")))
                        .toList());
        assertThat(replay(file.getParent(), "--pictures", "0"))
                .as(err.toString())
                .isZero();
        assertThat(report().get("stimuli")).hasSize(6);
    }
}
