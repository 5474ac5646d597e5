package org.holostim.controller.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.holostim.controller.loop.TestRig.*;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.loop.Input;
import org.holostim.controller.loop.TestRig;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Request;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class JournalTest {
    @TempDir
    Path folder;

    private final List<String> notes = new ArrayList<>();

    private TestRig start(long fileBytes) {
        return new TestRig(
                "lines.frame_clock = true",
                VirtualLoop.Pacing.INSTANT,
                folder,
                Instant.parse("2030-01-01T00:00:00Z"),
                fileBytes);
    }

    private Path record() {
        try (var rig = start(1 << 20).armed()) {
            rig.stimulate(CELLS, 10);
        }
        return folder.resolve("journal-000001.jsonl");
    }

    private List<Line> read() {
        List<Line> lines = new ArrayList<>();
        JournalReader.read(folder, lines::add, notes::add);
        return lines;
    }

    private List<String> export() {
        var csv = new StringWriter();
        CsvExport.write(folder, new PrintWriter(csv), notes::add);
        return csv.toString().lines().toList();
    }

    @Test
    void holdsTheRigAndEveryCommandAsItCameEvenBrokenOnes() {
        byte[] broken = {'{', (byte) 0xFF, '\n', 0};
        try (var rig = start(1 << 20)) {
            rig.loop.handle(new Input.Message(Optional.of(broken), Request.parse(broken), false, false));
            assertThat(RigFile.of(read().getFirst().json().get("rig")).rig()).isEqualTo(rig.rig.rig());
        }
        assertThat(read()).extracting(Line::kind).containsExactly(Kind.HEADER, Kind.COMMAND, Kind.REPLY);
        assertThat(Records.payload(read().get(1).json()).orElseThrow()).isEqualTo(broken);
    }

    @Test
    void aFileCutAtAnyByteReadsUpToItsLastWholeRecord() throws IOException {
        Path file = record();
        byte[] whole = Files.readAllBytes(file);
        int wholeLines = 0;
        for (int length = 0; length < whole.length; length++) {
            wholeLines += whole[length] == '\n' ? 1 : 0;
            Files.write(file, Arrays.copyOf(whole, length));
            assertThat(read()).hasSize(wholeLines);
        }
        assertThat(notes).isNotEmpty().allMatch(note -> note.contains("journal-000001.jsonl, line "));
    }

    @Test
    void anyChangedByteIsNamedByFileAndLine() throws IOException {
        Path file = record();
        byte[] whole = Files.readAllBytes(file);
        int line = 1;
        for (int at = 0; at < whole.length - 1; at++) {
            byte[] damaged = whole.clone();
            damaged[at] ^= 0x01;
            Files.write(file, damaged);
            assertThatThrownBy(this::read)
                    .isInstanceOf(Problem.class)
                    .hasMessageContaining("journal-000001.jsonl, line " + line + " is damaged");
            line += whole[at] == '\n' ? 1 : 0;
        }
    }

    @Test
    void recordsRunTogetherAreDamageAndNotATornLine() throws IOException {
        Path file = record();
        Files.writeString(file, Files.readString(file).replace('\n', '\r'));
        assertThatThrownBy(this::read).hasMessageContaining("line 1 is damaged");
    }

    @Test
    void aMissingLineIsNoticedAndStopsAControllerFromStarting() throws IOException {
        Path file = record();
        List<String> lines = new ArrayList<>(Files.readAllLines(file));
        lines.remove(3);
        Files.write(file, lines);
        assertThatThrownBy(() -> start(1 << 20)).hasMessageContaining("line 4 is damaged: record 3 should be here");
    }

    @Test
    void aControllerStartsAfterATornLineAndLeavesThatFileAlone() throws IOException {
        Path file = record();
        Files.writeString(file, "{\"seq\":99,\"t_", StandardOpenOption.APPEND);
        String before = Files.readString(file);
        start(1 << 20).close();
        assertThat(file).hasContent(before);
        assertThat(read().getLast().kind()).isEqualTo(Kind.HEADER);
    }

    @Test
    void aCopyThatWentThroughWindowsReadsTheSame() throws IOException {
        Path file = record();
        List<String> before = export();
        Files.writeString(file, "\uFEFF" + Files.readString(file).replace("\n", "\r\n") + "\r\n");
        assertThat(export()).isEqualTo(before).hasSize(3);
    }

    @Test
    void rotationLosesNothingAndAMissingFileIsNoticed() throws IOException {
        try (var rig = start(4000).armed()) {
            IntStream.range(0, 20).forEach(_ -> rig.stimulate(CELLS, 1));
        }
        assertThat(JournalReader.files(folder)).hasSizeGreaterThan(5);
        assertThat(export()).hasSize(1 + 20 * 2);
        Files.delete(folder.resolve("journal-000003.jsonl"));
        assertThatThrownBy(this::read).hasMessageContaining("journal-000004.jsonl, line 1");
    }

    @Test
    void recordsWaitWhileTheDiskFailsAndAreWrittenAtTheReset() throws IOException {
        try (var rig = start(4000).armed()) {
            Path obstacle = Files.createDirectory(folder.resolve("journal-000002.jsonl"));
            IntStream.range(0, 5).forEach(_ -> rig.stimulate(CELLS, 1));
            assertThat(rig.statuses.getLast().at("/reason/code").asString()).isEqualTo("journal");
            Files.delete(obstacle);
            assertThat(outcome(rig.call("reset", "r"))).isEqualTo("done");
            assertThat(read().stream()
                            .filter(line -> line.kind() == Kind.REPLY)
                            .map(line -> line.json().get("reply").toString()))
                    .containsExactlyElementsOf(
                            rig.replies.stream().map(JsonNode::toString).toList());
        }
    }

    @Test
    void aRestartReadsOnlyAsFarBackAsItsIdsAndDoseNeed() throws IOException {
        Files.writeString(folder.resolve(JournalReader.fileName(1)), "too old to be read\n");
        for (int file = 2; file <= 4; file++) {
            ObjectNode header = Json.object()
                    .put("format", 1)
                    .put("session", "s" + file)
                    .put("part", 1)
                    .put("time", "2029-01-01T00:00:00Z")
                    .put("replies_before", file * Ledger.REMEMBERED);
            Files.write(folder.resolve(JournalReader.fileName(file)), Line.encode(0, 0, Kind.HEADER, header));
        }
        start(1 << 20).close();
        assertThat(JournalReader.recordAt(folder.resolve(JournalReader.fileName(5)), 0)
                        .orElseThrow()
                        .get("replies_before")
                        .asInt())
                .isEqualTo(4 * Ledger.REMEMBERED);
        Files.writeString(
                folder.resolve(JournalReader.fileName(4)), "recent enough to matter\n", StandardOpenOption.APPEND);
        assertThatThrownBy(() -> start(1 << 20)).hasMessageContaining("journal-000004.jsonl, line 2");
    }

    @Test
    void aNewerFormatIsRefusedByName() throws IOException {
        Files.write(
                folder.resolve("journal-000001.jsonl"),
                Line.encode(0, 0, Kind.HEADER, Json.object().put("format", 4)));
        assertThatThrownBy(this::read).hasMessageContaining("format 4");
    }

    @Test
    void exportHasARowForEachTargetAndNoLabelBecomesAFormula() {
        List<String> labels = List.of("=1+1", "+x", "-2", "@SUM(A1)", " =cmd", "a;=b", "say \"hi\", µ", "plain");
        try (var rig = start(1 << 20).armed()) {
            rig.call(Commands.stimulate(
                    "=id",
                    IntStream.range(0, 8)
                            .mapToObj(n -> new Target(new SamplePoint(-100 + 27 * n, 40 + n * n, -5), 1, labels.get(n)))
                            .toList(),
                    10));
            rig.send(Commands.stimulate("crash", OTHER_CELLS, 1000));
        }
        List<String> rows = export();
        assertThat(rows.getFirst())
                .startsWith(
                        "session,command_id,step,outcome,onset_time,onset_ns,imaging_frame,pulses,lit_ms,target,label,x_um,y_um,z_um,power_mw,expected_mw");
        assertThat(rows.get(1))
                .contains(
                        ",\"'=id\",0,complete,2030-01-01T00:00:00.006334Z,6334000,0,1,10.0,0,\"'=1+1\",-100.0,40.0,-5.0,1.0,");
        List<String> cells =
                List.of("\"'+x\"", "'-2", "\"'@SUM(A1)\"", "\"' =cmd\"", "\"a;'=b\"", "\"say \"\"hi\"\", µ\"", "plain");
        IntStream.range(0, 7)
                .forEach(n -> assertThat(rows.get(n + 2)).contains("," + (n + 1) + "," + cells.get(n) + ","));
        assertThat(rows).hasSize(10).last().asString().contains(",crash,0,interrupted,");
    }
}
