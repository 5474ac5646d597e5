package org.holostim.twin.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.holostim.controller.cli.Cli;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Topics;
import org.holostim.twin.cli.TwinMain;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** The journals that the release wrote still replay and export, and a controller can carry on from them. */
class ReleasedJournalsTest {
    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @Test
    void harmlessLightReplaysAndPasses() {
        assertThat(replayInFull("calibrated")).as(err.toString()).isZero();
    }

    /** The release lit one step 2.3 ms late, and its own twin passed that. */
    @Test
    void lightThatWasLateFailsForThatAlone() {
        assertThat(replayInFull("plain")).isOne();
        JsonNode report = Json.MAPPER.readTree(folder.resolve("report.json"));
        assertThat(report.get("failures").valueStream().map(JsonNode::asString))
                .singleElement()
                .asString()
                .contains("was over 1 ms late from step");
        assertThat(report.get("stimuli").valueStream())
                .allMatch(stimulus -> stimulus.get("passed").asBoolean());
    }

    /** Whatever today's gate and twin think of that light, it was delivered, and its owner must be able to see it. */
    @Test
    void lightThatPassedALimitIsStillShown() {
        replayInFull("over-limits");
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain", "calibrated", "over-limits"})
    void theExportBeginsWithTheReleasedColumns(String session) {
        assertThat(run("export", journal(session).toString()))
                .as(err.toString())
                .isZero();
        assertThat(out.toString().lines().toList())
                .zipSatisfy(
                        Release.lines(session + "/export.csv"),
                        (today, released) -> assertThat(today + ",").startsWith(released + ","));
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain", "calibrated"})
    void afterAnUpgradeEachIdGetsItsStoredReplyAndNoLight(String name) throws IOException {
        List<JsonNode> commands = records(name, "command").toList();
        List<JsonNode> remembered =
                records(name, "reply").filter(reply -> reply.has("digest")).toList();
        assertThat(remembered).isNotEmpty();
        try (VirtualSession session = carryOn(name)) {
            for (JsonNode stored : remembered) {
                JsonNode command = commands.stream()
                        .filter(sent -> sent.get("command").equals(stored.get("command")))
                        .findFirst()
                        .orElseThrow();
                assertThat(Likeness.EXACT.differences(stored.get("reply"), resend(session, command, Topics.Out.REPLY)))
                        .isEmpty();
            }
            assertThat(session.exposures()).isZero();
        }
    }

    /** The release was killed during the last command of this journal. */
    @Test
    void afterAnUpgradeACrashIsAnsweredAndTheDoseIsKept() throws IOException {
        JsonNode killed = records("plain", "command").toList().getLast();
        JsonNode plan = records("plain", "plan").toList().getLast();
        double killedMj = plan.get("tissue_mw").asDouble()
                * plan.get("lit_samples").asDouble()
                / plan.get("sample_rate_hz").asDouble();
        double leftMj = Release.records("plain/messages.jsonl")
                .getLast()
                .findValue("budget_left_mj")
                .asDouble();
        try (VirtualSession session = carryOn("plain")) {
            assertThat(resend(session, killed, Topics.Out.REPLY)
                            .at("/error/code")
                            .asString())
                    .isEqualTo("interrupted");
            assertThat(resend(session, killed, Topics.Out.STATUS)
                            .get("budget_left_mj")
                            .asDouble())
                    .isCloseTo(leftMj - killedMj, within(0.1));
        }
    }

    /** Requires every stimulus and no departure, and returns the exit status. */
    private int replayInFull(String session) {
        int status = run("twin", "replay", journal(session).toString(), "--out", folder.toString(), "--pictures", "0");
        assertThat(folder.resolve("report.json")).as(err.toString()).exists();
        JsonNode report = Json.MAPPER.readTree(folder.resolve("report.json"));
        Set<String> neverLit = Set.copyOf(records(session, "stimulus")
                .filter(stimulus -> stimulus.get("outcome").asString().equals("dark"))
                .map(ReleasedJournalsTest::step)
                .toList());
        assertThat(report.get("departures")).isEmpty();
        assertThat(report.get("stimuli").valueStream().map(ReleasedJournalsTest::step))
                .isNotEmpty()
                .containsExactlyElementsOf(records(session, "plan")
                        .map(ReleasedJournalsTest::step)
                        .filter(step -> !neverLit.contains(step))
                        .toList());
        return status;
    }

    private static String step(JsonNode record) {
        return record.get("id").asString() + " " + record.get("step").asInt();
    }

    /** On a copy of the journal, and soon enough after it for all of its light to be in the running average. */
    private VirtualSession carryOn(String name) throws IOException {
        for (Path part : JournalReader.parts(journal(name))) {
            Files.copy(part, folder.resolve(part.getFileName()));
        }
        Instant last = Instant.parse(
                records(name, "command").toList().getLast().get("time").asString());
        return new VirtualSession(Release.rig(name + ".toml"), folder, last.plusSeconds(10));
    }

    private static JsonNode resend(VirtualSession session, JsonNode command, Topics.Out topic) {
        JsonNode published =
                session.send(session.topics.command(), command.get("payload").asString());
        return published.path(session.topics.of(topic)).path(0);
    }

    /** Read as plain lines, so that what is expected does not pass through the reader under test. */
    private static Stream<JsonNode> records(String session, String kind) {
        return JournalReader.parts(journal(session)).stream()
                .flatMap(part -> Release.records(session + "/journal/" + part.getFileName()).stream())
                .filter(record -> record.get("kind").asString().equals(kind));
    }

    private static Path journal(String session) {
        return Release.FOLDER.resolve(session).resolve("journal");
    }

    private int run(String... arguments) {
        return Cli.run(TwinMain.class, new PrintWriter(out, true), new PrintWriter(err, true), arguments);
    }
}
