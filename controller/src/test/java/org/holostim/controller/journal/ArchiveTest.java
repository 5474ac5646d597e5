package org.holostim.controller.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.holostim.controller.loop.TestRig.CELLS;
import static org.holostim.controller.loop.TestRig.outcome;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.json.Json;
import org.holostim.controller.loop.TestRig;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.clock.VirtualClock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZInputStream;
import org.tukaani.xz.XZOutputStream;
import tools.jackson.databind.node.ObjectNode;

/** Compressed files and saved ids lose nothing, and keep a start short. */
class ArchiveTest {
    private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");
    private static final ObjectNode FIRST = Commands.stimulate("first", CELLS, 1);

    @TempDir
    Path folder;

    private TestRig start(int day) {
        return new TestRig("", VirtualLoop.Pacing.INSTANT, folder, START.plus(Duration.ofDays(day)), 1_200_000);
    }

    /** Writes two full files and the start of a third. */
    private void record() {
        try (var rig = start(0).armed()) {
            rig.call(FIRST);
            for (int n = 0; !Files.exists(file(3)); n++) {
                rig.send(Commands.of("h" + n, "heartbeat"));
            }
            rig.call(Commands.stimulate("last", CELLS, 1));
        }
    }

    private Path file(int number) {
        return folder.resolve(JournalReader.fileName(number));
    }

    private void tidy(int day) throws IOException {
        var clock = new VirtualClock(START.plus(Duration.ofDays(day)));
        RigFile rig = RigFile.reference();
        try (var locked = JournalFolder.lock(folder);
                JournalWriter writer = locked.begin(rig.rig().limits(), rig.settings(), clock, 1 << 20)
                        .writer()) {
            new Archiver(folder, writer, rig.rig().limits(), true, clock).tidy(writer.fileNumber(), true);
        }
    }

    private List<Line> lines() {
        List<Line> lines = new ArrayList<>();
        JournalReader.read(folder, lines::add, _ -> {});
        return lines;
    }

    private void assertRemembered(int day) {
        try (var rig = start(day)) {
            rig.call(Commands.arm("arm" + day, 1000));
            assertThat(rig.call(FIRST).path("lit_ms").asDouble(0)).isEqualTo(1);
            assertThat(rig.litMs()).isZero();
        }
    }

    @Test
    void anArchiveReadsAsItsFileDidInOrderAndAtAnyRecord() throws IOException {
        record();
        List<Line> before = lines();
        byte[] plain = Files.readAllBytes(file(1));
        tidy(1);
        assertThat(file(1)).doesNotExist();
        assertThat(file(3)).exists();
        try (var unpacked = new XZInputStream(Files.newInputStream(Path.of(file(1) + ".xz")))) {
            assertThat(unpacked.readAllBytes()).isEqualTo(plain);
        }
        assertThat(Archive.contentBytes(Path.of(file(1) + ".xz"))).isEqualTo(plain.length);
        assertThat(lines().subList(0, before.size()).stream().map(Line::raw).toList())
                .isEqualTo(before.stream().map(Line::raw).toList());
        for (int n = 0; n < before.size(); n += 97) {
            assertThat(JournalReader.record(folder, before.get(n).position()))
                    .isEqualTo(before.get(n).json());
        }
        assertRemembered(2);
    }

    @Test
    void aFileThatAUserCompressedAndOneLeftBesideItsArchiveReadOnce() throws IOException {
        record();
        int records = lines().size();
        for (int number : List.of(1, 2)) {
            try (var out =
                    new XZOutputStream(Files.newOutputStream(Path.of(file(number) + ".xz")), new LZMA2Options(1))) {
                Files.copy(file(number), out);
            }
        }
        Files.delete(file(1));
        assertThat(lines()).hasSize(records);
        assertRemembered(1);
    }

    @Test
    void twentyNewTargetsAStimulusShrinkToUnderAQuarterEvenWithAllTheirDigits() throws IOException {
        try (var rig = new TestRig("limits.average_power_mw = 1e5", VirtualLoop.Pacing.INSTANT, folder, START, 1 << 30)
                .armed()) {
            IntStream.range(0, 150).forEach(seed -> rig.stimulate(Patterns.cloud(20, seed), 1));
        }
        // The first release wrote no such records, and its size is what must be quartered.
        long releasedBytes = lines().stream()
                .filter(line -> line.kind() != Kind.CHECKED)
                .mapToLong(Line::bytes)
                .sum();
        Archive.compress(file(1), () -> {});
        assertThat(Files.size(Path.of(file(1) + ".xz")) / (double) releasedBytes)
                .isLessThan(0.25);
    }

    @Test
    void aDamagedOrShortenedArchiveIsNamed() throws IOException {
        record();
        tidy(1);
        Path archive = Path.of(file(2) + ".xz");
        byte[] whole = Files.readAllBytes(archive);
        Files.write(archive, Arrays.copyOf(whole, whole.length / 2));
        assertThatThrownBy(this::lines).hasMessageContaining("journal-000002.jsonl.xz is damaged");
        whole[whole.length / 2] ^= 1;
        Files.write(archive, whole);
        assertThatThrownBy(this::lines)
                .hasMessageContaining("journal-000002.jsonl.xz")
                .hasMessageContaining("damaged");
    }

    @Test
    void aStartDoesNotReadTheFilesWhoseIdsAreSaved() throws IOException {
        record();
        start(1).close();
        Files.writeString(file(2), "this would keep a controller from starting\n");
        assertRemembered(2);
    }

    @Test
    void savedIdsThatAreDamagedOrFromAnotherJournalArePassedOver() throws IOException {
        record();
        start(1).close();
        Path saved = folder.resolve("ids.cache");
        byte[] bytes = Files.readAllBytes(saved);
        bytes[bytes.length - 40] ^= 1;
        Files.write(saved, bytes);
        assertRemembered(2);
        for (Path file : JournalReader.files(folder)) {
            Files.delete(file);
        }
        try (var rig = start(3).armed()) {
            rig.call(FIRST);
            assertThat(rig.litMs()).isEqualTo(1);
        }
    }

    @Test
    void aCommandThatWasWaitingWhenItsIdsWereSavedIsStillAnsweredAfterACrash() throws IOException {
        try (var rig = new TestRig("", VirtualLoop.Pacing.MANUAL, folder, START, 300_000)) {
            rig.send(Commands.prepare("waiting", CELLS));
            for (int n = 0; !Files.exists(file(4)); n++) {
                rig.send(Commands.of("h" + n, "heartbeat"));
            }
        }
        new Recovery(
                        folder,
                        JournalReader.files(folder).subList(0, 3),
                        RigFile.reference().rig().limits(),
                        START,
                        () -> {})
                .saveCheckpoint(folder);
        assertThat(folder.resolve("ids.cache")).exists();
        try (var rig = start(1)) {
            assertThat(outcome(rig.replyTo("waiting"))).isEqualTo("failed interrupted");
        }
    }

    @Test
    void withoutSavedIdsAStartStillReadsABoundedAmount() throws IOException {
        for (int number = 1; number <= 40; number++) {
            try (FileChannel sparse =
                    FileChannel.open(file(number), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
                sparse.write(ByteBuffer.wrap(Line.encode(
                        0,
                        0,
                        Kind.HEADER,
                        Json.object()
                                .put("format", 1)
                                .put("time", START.toString())
                                .put("replies_before", 0))));
                sparse.write(ByteBuffer.allocate(1), JournalWriter.FILE_BYTES - 1);
            }
        }
        assertThat(RecentFiles.of(JournalReader.files(folder), Optional.empty(), Instant.MAX))
                .hasSize(16)
                .endsWith(file(40));
    }
}
