package org.holostim.controller.journal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.holostim.controller.cli.Cli;
import org.holostim.controller.cli.Main;
import org.holostim.controller.loop.TestRig;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The table of trials and the bad frames, against the simulated light and a frame clock of 30 Hz. */
class TrialExportsTest {
    @TempDir
    Path folder;

    private final StringWriter err = new StringWriter();

    private TestRig start() {
        return new TestRig(
                        "lines.frame_clock = true",
                        VirtualLoop.Pacing.INSTANT,
                        folder.resolve("journal"),
                        Instant.EPOCH,
                        1 << 20)
                .armed();
    }

    private static void play(TestRig rig) {
        rig.call(Commands.sequence(
                rig.id(),
                IntStream.range(0, 3)
                        .mapToObj(n -> Commands.step(TestRig.CELLS, 45)
                                .put("at_ms", 1010 * n)
                                .put("repeats", 2)
                                .put("rate_hz", 4)
                                .put("label", "=t" + n)
                                .put("sham", n == 1))
                        .toList()));
    }

    private int export(String... flags) {
        return Cli.run(
                Main.class,
                new PrintWriter(new StringWriter()),
                new PrintWriter(err),
                Stream.concat(Stream.of("export", folder.resolve("journal").toString()), Stream.of(flags))
                        .toArray(String[]::new));
    }

    private List<Long> badFrames(String... flags) throws IOException {
        Path file = folder.resolve("bad_frames.npy");
        assertThat(export(Stream.concat(Stream.of("--bad-frames", file.toString()), Stream.of(flags))
                        .toArray(String[]::new)))
                .as(err.toString())
                .isZero();
        ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
        bytes.position(10 + bytes.getShort(8));
        return IntStream.range(0, bytes.remaining() / Long.BYTES)
                .mapToObj(_ -> bytes.getLong())
                .toList();
    }

    @Test
    void everyFrameWithLightIsBadAndNoShamsIs() throws IOException {
        List<Long> lit;
        try (TestRig rig = start()) {
            rig.pass(100);
            play(rig);
            rig.simulated.report();
            long first = rig.events("stimulus").getFirst().get("imaging_frame").asLong()
                    - rig.flashes.getFirst().startNanos() * 30 / 1_000_000_000;
            lit = rig.flashes.stream()
                    .flatMapToLong(flash -> LongStream.rangeClosed(
                            flash.startNanos() * 30 / 1_000_000_000,
                            (flash.startNanos() + flash.nanos()) * 30 / 1_000_000_000))
                    .map(frame -> frame + first)
                    .boxed()
                    .toList();
        }
        assertThat(badFrames())
                .containsAll(lit)
                .hasSize(12)
                .allMatch(frame -> lit.contains(frame) || lit.contains(frame - 1));
        assertThat(badFrames("--planes", "3", "--frames", "10"))
                .containsAll(lit.stream()
                        .map(frame -> frame / 3)
                        .filter(frame -> frame < 10)
                        .toList())
                .isNotEmpty()
                .allMatch(frame -> frame < 10);

        assertThat(export("--trials", folder.resolve("t.csv").toString())).isZero();
        List<String> rows = Files.readAllLines(folder.resolve("t.csv"));
        assertThat(rows).hasSize(4);
        assertThat(rows.get(1).replace("\"", ""))
                .contains(",'=t0,false,complete,", "Z," + lit.getFirst() + ",")
                .endsWith(",a; b");
        assertThat(rows.get(2).replace("\"", "")).contains(",'=t1,true,complete,");
    }

    @Test
    void framesOfTwoRecordingsAreNotMixed() {
        try (TestRig rig = start()) {
            play(rig);
            rig.call("zero_frames", "z");
            play(rig);
        }
        assertThat(export("--bad-frames", folder.resolve("b.npy").toString())).isOne();
        assertThat(err.toString()).contains("several recordings");
        assertThat(folder.resolve("b.npy")).doesNotExist();
    }

    @Test
    void noOutputReplacesAnInputOrAnotherOutput() throws IOException {
        try (TestRig rig = start()) {
            play(rig);
        }
        Path details = Files.writeString(folder.resolve("d.toml"), "kept");
        String table = folder.resolve("t.csv").toString();
        assertThat(List.of(
                        export("--trials", details.toString()),
                        export("--bad-frames", details.toString()),
                        export("--out", table, "--trials", table)))
                .containsOnly(2);
        assertThat(details).hasContent("kept");
    }

    @Test
    void badDetailsCostNoEarlierFile() throws IOException {
        try (TestRig rig = start()) {
            play(rig);
        }
        Path nwb = Files.writeString(folder.resolve("x.nwb"), "earlier");
        Path details =
                Files.writeString(folder.resolve("d.toml"), "session_description = 'x'\n[subject]\nage = '90 days'");
        assertThat(export("--out", nwb.toString(), "--details", details.toString()))
                .isOne();
        assertThat(err.toString()).contains("line 3: subject.age", "P90D");
        Files.writeString(details, "session_description = ' '");
        assertThat(export("--out", nwb.toString(), "--details", details.toString()))
                .isOne();
        assertThat(nwb).hasContent("earlier");
    }
}
