package org.holostim.controller.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.holostim.controller.loop.TestRig.CELLS;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.holostim.controller.cli.Cli;
import org.holostim.controller.cli.Main;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.loop.TestRig;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.sim.devices.Flash;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.node.ObjectNode;

/** The export's own time and place for each target, against the simulated light. */
class ExportTest {
    private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");
    private static final List<Target> FOUR = List.of(
            new Target(60, 20, 0, 1), new Target(-40, 30, 0, 2), new Target(0, 90, 0, 0), new Target(20, -70, 0, 3));

    @TempDir
    Path folder;

    private final StringWriter err = new StringWriter();

    private TestRig start(int hour) {
        return new TestRig(
                        "lines.frame_clock = true",
                        VirtualLoop.Pacing.INSTANT,
                        folder,
                        START.plusSeconds(3600L * hour),
                        1 << 20)
                .armed();
    }

    private List<String> column(String name, String... flags) {
        var out = new StringWriter();
        String[] words = Stream.concat(Stream.of("export", folder.toString()), Stream.of(flags))
                .toArray(String[]::new);
        assertThat(Cli.run(Main.class, new PrintWriter(out), new PrintWriter(err), words))
                .as(err.toString())
                .isZero();
        List<List<String>> rows =
                out.toString().lines().map(line -> List.of(line.split(",", -1))).toList();
        assertThat(rows).allMatch(row -> row.size() == rows.getFirst().size());
        return rows.stream()
                .skip(1)
                .map(row -> row.get(rows.getFirst().indexOf(name)))
                .toList();
    }

    private List<Double> numbers(String name, String... flags) {
        return column(name, flags).stream().map(Double::valueOf).toList();
    }

    @Test
    void aGalvoRoundThatIsCutCreditsOnlyTheCellsThatItReached() {
        try (var rig = start(0)) {
            rig.send(Commands.stimulate("s", FOUR, 100).put("engine", "galvo"));
            rig.pass(150);
            rig.halt(Code.STOPPED);
            assertThat(numbers("target_lit_ms"))
                    .containsExactly(100.0, Math.round(1e6 * (rig.litMs() - 100)) / 1e6, 0.0, 0.0);
            assertThat(column("target", "--pulses")).containsExactly("0", "1");
        }
    }

    @ParameterizedTest
    @CsvSource({"slm,100", "slm,17.77", "galvo,100", "galvo,33.3", "aod,100", "aod,4.567", "scan,100", "scan,9.31"})
    void eachTargetsTimeIsThatOfTheSamplesAtItsPower(String engine, double stopMs) {
        try (var rig = start(0)) {
            ObjectNode command = Commands.stimulate("s", FOUR, 5);
            rig.send(
                    engine.equals("scan")
                            ? command.put("type", "scan")
                            : command.put("engine", engine).put("repeats", 2).put("rate_hz", 50));
            rig.pass(stopMs);
            rig.halt(Code.STOPPED);
            List<Double> times = numbers("target_lit_ms");
            assertThat(column("engine")).containsOnly(engine);
            assertThat(times.get(2)).isZero();
            rig.simulated.report();
            // A scan takes its cells in any order, and the AODs need a level that depends on the place.
            Stream<Double> seen = rig.flashes.stream().map(Flash::laserMw).distinct();
            List<Double> levels = (engine.equals("scan") ? seen.sorted() : seen).toList();
            assertThat(levels).isNotEmpty();
            for (int cell = 0; cell < 3; cell++) {
                int own = engine.equals("slm") ? 0 : cell;
                double seenMs = rig.flashes.stream()
                                .filter(flash -> levels.indexOf(flash.laserMw()) == own)
                                .mapToLong(Flash::nanos)
                                .sum()
                        / 1e6;
                assertThat(times.get(cell == 2 ? 3 : cell)).isCloseTo(seenMs, within(0.0021));
            }
        }
    }

    @Test
    void aMovedTargetHasItsAskedPlaceAndItsLitOne() {
        try (var rig = start(0)) {
            rig.call(Commands.of("t", "transform")
                    .put("shift_x_um", 10)
                    .put("shift_z_um", -3)
                    .put("rotation_deg", 5));
            rig.stimulate(List.of(new Target(100, 0, 1, 1)), 1);
        }
        assertThat(numbers("x_um")).containsExactly(100.0);
        assertThat(Stream.of("x", "y", "z")
                        .map(axis -> numbers("lit_" + axis + "_um").getFirst()))
                .containsExactly(109.61947, 8.715574, -2.0);
    }

    @Test
    void eachPulseHasItsOwnOnsetAndFrame() {
        try (var rig = start(0)) {
            rig.call(Commands.stimulate("s", FOUR.subList(0, 1), 2)
                    .put("repeats", 3)
                    .put("rate_hz", 7));
            rig.simulated.report();
            assertThat(column("onset_ns", "--pulses"))
                    .isEqualTo(rig.flashes.stream()
                            .map(flash -> Long.toString(flash.startNanos()))
                            .toList());
        }
        assertThat(column("pulse", "--pulses")).containsExactly("0", "1", "2");
        assertThat(column("imaging_frame", "--pulses")).containsExactly("0", "4", "8");
        assertThat(column("pulse", "--pulses", "--from", "2030-01-01T00:00:00.1Z"))
                .containsExactly("1", "2");
    }

    @Test
    void rowsCanBeChosenBySessionCommandAndTime() {
        for (int hour = 0; hour < 2; hour++) {
            try (var rig = start(hour)) {
                rig.call(Commands.arm("arm" + hour, 1000));
                rig.call(Commands.stimulate("a" + hour, CELLS.subList(0, 1), 1));
                rig.call(Commands.stimulate("b" + hour, CELLS.subList(0, 1), 1));
            }
        }
        assertThat(column("command_id", "--session", column("session").getLast().substring(0, 8)))
                .containsExactly("a1", "b1");
        assertThat(column("command_id", "--command", "b0", "--command", "a1")).containsExactly("b0", "a1");
        assertThat(column("command_id", "--to", "2030-01-01 02:30+02:00")).containsExactly("a0", "b0");
        assertThat(column("command_id", "--command", "none")).isEmpty();
        assertThat(err.toString()).contains("no light in this journal fits");
        assertThat(Cli.run(
                        Main.class,
                        new PrintWriter(err),
                        new PrintWriter(err),
                        "export",
                        folder.toString(),
                        "--from",
                        "2030-01-01T00:00"))
                .isEqualTo(2);
    }
}
