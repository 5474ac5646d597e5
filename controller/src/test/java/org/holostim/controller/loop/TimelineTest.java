package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.holostim.controller.loop.TestRig.outcome;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.CsvExport;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.clock.Nanos;
import org.holostim.sim.devices.Flash;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Timed sequences on the board's clock, with the computer standing still at every point. */
class TimelineTest {
    private static final String STORED =
            "slm = { width_px = 100, height_px = 96, pupil_px = 96, refresh_hz = 1436, settle_ms = 0.8, preloaded_frames = %d }\noptics.block_radius_um = 0\n";
    private static final String SHOWN =
            "slm = { width_px = 100, height_px = 96, pupil_px = 96, flip_triggered = false }\noptics.block_radius_um = 0\n";

    private static List<Target> cells(int ensemble) {
        return List.of(
                new Target(30 + ensemble % 50, 20 + ensemble / 50, 0, 2), new Target(-60, 3.0 * (ensemble % 7), 10, 1));
    }

    private static ObjectNode sequence(int steps, double periodMs, double durationMs, IntUnaryOperator ensemble) {
        return Commands.sequence(
                "s",
                IntStream.range(0, steps)
                        .mapToObj(step -> Commands.step(cells(ensemble.applyAsInt(step)), durationMs)
                                .put("at_ms", step * periodMs))
                        .toList());
    }

    /** What the sample saw of one step. */
    private record Seen(long onsetNanos, Set<String> frames) {}

    private static List<Seen> watch(TestRig rig) {
        List<Seen> seen = new ArrayList<>();
        long[] waveformNanos = {-1};
        rig.sample = exposure -> {
            if (exposure.shot().startNanos() != waveformNanos[0]) {
                waveformNanos[0] = exposure.shot().startNanos();
                seen.add(new Seen(exposure.onsetNanos(), new HashSet<>()));
            }
            seen.getLast()
                    .frames()
                    .add(
                            exposure.onsetNanos() < exposure.flipNanos() + exposure.settleNanos()
                                    ? "unsettled"
                                    : exposure.after().checksum());
        };
        return seen;
    }

    /** Each step's light must have passed its own frame alone, when its event says, and as late as its event says. */
    private static double[] assertTruthful(TestRig rig, List<Seen> seen, double periodMs) {
        rig.simulated.report();
        List<ObjectNode> stimuli = rig.events("stimulus");
        assertThat(seen).hasSameSizeAs(stimuli);
        double[] lateMs = new double[seen.size()];
        for (int step = 0; step < seen.size(); step++) {
            assertThat(seen.get(step).frames())
                    .containsExactly(
                            rig.events("plan").get(step).get("frame_crc").asString());
            assertThat(stimuli.get(step).get("onset_ns").asLong())
                    .isCloseTo(seen.get(step).onsetNanos(), within(2L));
            lateMs[step] = (seen.get(step).onsetNanos() - seen.getFirst().onsetNanos()) / 1e6 - step * periodMs;
            assertThat(stimuli.get(step).get("late_ms").asDouble())
                    .as("step " + step)
                    .isCloseTo(lateMs[step], within(0.0021));
        }
        assertThat(rig.replyTo("s").get("worst_late_ms").asDouble())
                .isCloseTo(Arrays.stream(lateMs).max().orElse(0), within(0.0021));
        assertThat(rig.replyTo("s").get("lit_ms").asDouble()).isCloseTo(rig.litMs(), within(1e-4));
        return lateMs;
    }

    private static int[] countOpenings(TestRig rig) {
        int[] openings = {0};
        rig.faults.before.put("open", () -> openings[0]++);
        return openings;
    }

    @ParameterizedTest
    @CsvSource({"700, 2, 1, 752", "3000, 10, 3, 0", "200, 10.003, 3, 0"})
    void everyOnsetIsWithinASampleAndTheShutterOpensOnce(int steps, double periodMs, double durationMs, int stored) {
        try (var rig = new TestRig(stored > 0 ? STORED.formatted(stored) : "").armed()) {
            List<Seen> seen = watch(rig);
            int[] openings = countOpenings(rig);
            assertThat(outcome(rig.call(sequence(steps, periodMs, durationMs, step -> step))))
                    .isEqualTo("done");
            assertThat(Arrays.stream(assertTruthful(rig, seen, periodMs)))
                    .hasSize(steps)
                    .allMatch(ms -> Math.abs(ms) <= 0.001 + 1e-6);
            assertThat(openings[0]).isOne();
            assertThat(rig.records.stream().filter(Kind.SECURED::equals).count())
                    .isLessThan(steps / 50);
            assertThat(rig.replyTo("s").has("warnings")).isFalse();
        }
    }

    private static String rigOf(String feed) {
        return feed.equals("stored") ? STORED.formatted(4) : feed.equals("shown") ? SHOWN : "";
    }

    /** Returns whether the computer made so many calls to its devices. */
    private static boolean playWithStall(TestRig rig, ObjectNode command, int call, double ms) {
        int[] calls = {0};
        rig.faults.beforeAny =
                () -> rig.clock.advanceTo(rig.clock.nowNanos() + (calls[0]++ == call ? Nanos.ofMillis(ms) : 0));
        rig.call(command);
        return calls[0] > call;
    }

    @ParameterizedTest
    @CsvSource({"loaded, 4.1", "loaded, 33.3", "stored, 33.3", "shown, 4.1", "shown, 33.3"})
    void aStallAtAnyCallNeverLightsAnotherFrameAndDelaysNoLaterStep(String feed, double stallMs) {
        int late = 0;
        for (int call = 0; ; call++) {
            try (var rig = new TestRig(rigOf(feed)).armed()) {
                List<Seen> seen = watch(rig);
                ObjectNode command = sequence(6, 12, 3, step -> step % 3);
                ((ArrayNode) command.get("steps"))
                        .add(Commands.step(cells(0), 3).put("at_ms", 240));
                boolean stalled = playWithStall(rig, command, call, stallMs);
                assertThat(outcome(rig.replyTo("s"))).as("call " + call).isEqualTo("done");
                Seen last = seen.removeLast();
                rig.events.remove(rig.events("stimulus").getLast());
                assertThat(last.frames()).isEqualTo(seen.getFirst().frames());
                double lastLateMs = (last.onsetNanos() - seen.getFirst().onsetNanos()) / 1e6 - 240;
                if (lastLateMs < 0.003) {
                    double worstMs =
                            Arrays.stream(assertTruthful(rig, seen, 12)).max().orElseThrow();
                    assertThat(rig.events("warning")).hasSize(worstMs > 1 ? 1 : 0);
                    late += worstMs > 1 ? 1 : 0;
                }
                assertThat(lastLateMs).as("call " + call).isCloseTo(0, within(0.0021));
                if (!stalled) {
                    break;
                }
            }
        }
        assertThat(late > 0).isEqualTo(!feed.equals("stored") && (stallMs > 10 || feed.equals("shown")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"loaded", "shown"})
    void maxLateFailsRatherThanLightAStepLater(String feed) {
        int failed = 0;
        for (int call = 0; ; call++) {
            try (var rig = new TestRig(rigOf(feed)).armed()) {
                List<Seen> seen = watch(rig);
                boolean stalled =
                        playWithStall(rig, sequence(5, 20, 3, step -> step).put("max_late_ms", 5), call, 23);
                assertThat(Arrays.stream(assertTruthful(rig, seen, 20)))
                        .as("call " + call)
                        .allMatch(ms -> ms <= 5.002);
                assertThat(outcome(rig.replyTo("s"))).isEqualTo(seen.size() == 5 ? "done" : "failed late");
                failed += seen.size() < 5 ? 1 : 0;
                if (!stalled) {
                    break;
                }
            }
        }
        assertThat(failed).isPositive();
    }

    @Test
    void aSlowSolverAndASlowDiskMakeStepsLateAndNeverEarlyOrUnrecorded() {
        try (var rig = new TestRig("", VirtualLoop.Pacing.MANUAL).armed()) {
            List<Seen> seen = watch(rig);
            rig.send(sequence(400, 10, 3, step -> step));
            for (int round = 0; rig.replies.size() < 2; round++) {
                rig.loop.finishSolve(Budget.UNLIMITED);
                rig.pass(rig.state().equals("running") ? 13 : 0);
                if (round % 200 == 0) {
                    rig.loop.finishSecuring();
                }
                int secured = rig.records.lastIndexOf(Kind.SECURED);
                assertThat((long) seen.size())
                        .isLessThanOrEqualTo(rig.records.stream()
                                .limit(secured + 1L)
                                .filter(Kind.PLAN::equals)
                                .count());
            }
            assertThat(assertTruthful(rig, seen, 10)[399]).isGreaterThan(500);
            assertThat(rig.replyTo("s").get("warnings").toString()).contains("late");
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {31.5, 32.5, 700})
    void whatTheBoardPlayedWhileTheComputerStoodStillIsRecordedAfterAStop(double frozenMs) {
        try (var rig = new TestRig(STORED.formatted(10)).armed()) {
            List<Seen> seen = watch(rig);
            rig.send(sequence(1000, 2, 1, step -> step % 10));
            rig.pass(20);
            rig.clock.advanceTo(rig.clock.nowNanos() + Nanos.ofMillis(frozenMs));
            rig.halt(Code.STOPPED);
            assertTruthful(rig, seen, 2);
            assertThat(outcome(rig.replyTo("s"))).isEqualTo(frozenMs > 500 ? "failed watchdog" : "failed stopped");
            assertThat(Collections.frequency(rig.records, Kind.PLAN))
                    .isEqualTo(Collections.frequency(rig.records, Kind.STIMULUS));
        }
    }

    @Test
    void catchingUpKeepsTheAverage() {
        // On schedule, each second has just under its 10 mJ.
        try (var rig = new TestRig("limits = { average_power_mw = 10, average_window_s = 1 }").armed()) {
            rig.faults.before.put(
                    "load",
                    () -> rig.clock.advanceTo(rig.clock.nowNanos() + (rig.faults.frames == 5 ? 400_000_000 : 0)));
            ObjectNode command = Commands.sequence(
                    "s",
                    IntStream.range(0, 80)
                            .mapToObj(step -> Commands.step(List.of(new Target(40 + step % 2, 20, 0, 40)), 10)
                                    .put("at_ms", 50 * step))
                            .toList());
            assertThat(outcome(rig.call(command))).isEqualTo("done");
            for (Flash last : rig.flashes) {
                assertThat(rig.flashes.stream()
                                .filter(flash -> flash.endNanos() <= last.endNanos())
                                .mapToDouble(flash -> 0.8
                                        * flash.laserMw()
                                        * Math.clamp(
                                                flash.endNanos() - last.endNanos() + 1_000_000_000, 0, flash.nanos())
                                        / 1e9)
                                .sum())
                        .isLessThanOrEqualTo(10);
            }
            assertThat(rig.events("stimulus").getLast().get("late_ms").asDouble())
                    .isLessThan(rig.replyTo("s").get("worst_late_ms").asDouble());
        }
    }

    @Test
    void theShutterRestsInLongGapsAndItsLeakIsBooked() {
        try (var rig = new TestRig("laser.power_table = [[0, 2], [2, 6000]]").armed()) {
            long[] openNanos = {0};
            rig.simulated.watchShutter((from, to) -> openNanos[0] += to - from);
            int[] openings = countOpenings(rig);
            ObjectNode reply = rig.call(Commands.sequence(
                    "s",
                    DoubleStream.of(0, 100, 200, 2000, 2100)
                            .mapToObj(at ->
                                    Commands.step(cells((int) at / 100), 5).put("at_ms", at))
                            .toList()));
            assertThat(reply.get("worst_late_ms").asDouble()).isZero();
            assertThat(openings[0]).isEqualTo(2);
            assertThat(openNanos[0] / 1e6).isBetween(350.0, 370.0);
            assertThat(rig.events("stimulus").stream()
                            .mapToDouble(step -> step.get("leak_ms").asDouble())
                            .sum())
                    .isBetween(openNanos[0] / 1e6 - 25, openNanos[0] / 1e6 - 25 + 2 * 2 + 1e-3);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        loaded | 9   | 3 | 2 | because the SLM needs 6.34 ms to change its frame and settle
        shown  | 10  | 3 | 2 | because the SLM needs 7.34 ms to change its frame and settle
        stored | 1.7 | 1 | 4 | because the SLM needs 0.8 ms to change its frame and settle
        stored | 50  | 1 | 5 | need 5 different frames, and the SLM holds 4
        cycles | 4   | 3 | 1 | because the shutter must close there, and needs 2 ms to open
        spiral | 3.1 | 3 | 1 | because the galvos need time to move
        loaded | 2   | 3 | 1 | because the step before must end
        """)
    void aScheduleThatTheRigCannotKeepIsRefusedByItsCause(
            String kind, double periodMs, double durationMs, int frames, String words) {
        try (var rig = new TestRig(kind.equals("cycles") ? "laser.shutter_hold_ms = 0" : rigOf(kind)).armed()) {
            ObjectNode command = sequence(10, periodMs, durationMs, step -> step % frames);
            if (kind.equals("spiral")) {
                command.get("steps")
                        .forEach(step -> ((ObjectNode) step)
                                .putObject("spiral")
                                .put("diameter_um", 10)
                                .put("turns", 2));
            }
            assertThat(rig.call(command).at("/error/message").asString()).contains(words);
            assertThat(rig.faults.frames).isZero();
        }
    }

    @Test
    void spiralsVisitsAndAodsKeepTheSameSchedule() {
        try (var rig = new TestRig("").armed()) {
            ObjectNode command = sequence(8, 30, 3, step -> step);
            for (int step = 0; step < 8; step++) {
                ObjectNode each = (ObjectNode) command.get("steps").get(step);
                each.put("engine", List.of("slm", "aod", "aod", "galvo").get(step % 4))
                        .set("targets", Commands.targets(List.of(new Target(20 + step, 10, 0, 2))));
                if (step % 4 == 0) {
                    each.putObject("spiral").put("diameter_um", 10).put("turns", 2);
                }
            }
            assertThat(outcome(rig.call(command))).isEqualTo("done");
            List<ObjectNode> stimuli = rig.events("stimulus");
            assertThat(IntStream.range(0, 8)
                            .mapToDouble(
                                    step -> (stimuli.get(step).get("onset_ns").asLong()
                                                            - stimuli.getFirst()
                                                                    .get("onset_ns")
                                                                    .asLong())
                                                    / 1e6
                                            - 30 * step))
                    .allMatch(ms -> Math.abs(ms) < 0.0021);
        }
    }

    @Test
    void eachPulseHasTheFrameOfItsOwnEdgeHoweverLateTheComputerLooks() {
        try (var rig = new TestRig("lines.frame_clock = true").armed()) {
            rig.pass(5000);
            assertThat(outcome(rig.call("zero_frames", "z"))).isEqualTo("done");
            rig.send(Commands.stimulate("a", cells(0), 1).put("repeats", 4).put("rate_hz", 20));
            rig.clock.advanceTo(rig.clock.nowNanos() + 400_000_000);
            rig.pass(1);
            ObjectNode stimulus = rig.events("stimulus").getFirst();
            assertThat(stimulus.get("imaging_frame").asInt()).isZero();
            assertThat(stimulus.get("imaging_frames").toString()).isEqualTo("[0,1,3,4]");
        }
        try (var rig = new TestRig("")) {
            assertThat(outcome(rig.call("zero_frames", "z"))).isEqualTo("refused unsupported");
        }
    }

    @Test
    void aReplacingStimulusDropsOnlyTheStimuliThatWait() {
        try (var rig = new TestRig("").armed()) {
            rig.send(Commands.stimulate("lit", cells(0), 100));
            rig.send(Commands.prepare("kept", cells(1)));
            for (int i = 0; i < 100; i++) {
                rig.send(Commands.stimulate("r" + i, cells(i), 1).put("replace", true));
            }
            rig.pass(1000);
            assertThat(rig.events("stimulus").stream()
                            .map(event -> event.get("id").asString()))
                    .containsExactly("lit", "r99");
            assertThat(outcome(rig.replyTo("kept"))).isEqualTo("done");
            assertThat(IntStream.range(0, 99).mapToObj(i -> outcome(rig.replyTo("r" + i))))
                    .containsOnly("refused replaced");
        }
    }

    @Test
    void afterACrashAllThatWasFlushedAheadCountsAndIsExportedAsInterrupted(@TempDir Path folder) {
        Instant start = Instant.parse("2030-01-01T00:00:00Z");
        double usedMw;
        try (var rig = new TestRig("", VirtualLoop.Pacing.INSTANT, folder, start, 1 << 30).armed()) {
            rig.send(sequence(20, 100, 50, step -> step));
            rig.pass(3000 / 20.0);
            usedMw = 20 * 0.05 * rig.events("plan").getFirst().get("tissue_mw").asDouble() / 60;
        }
        try (var rig = new TestRig("", VirtualLoop.Pacing.INSTANT, folder, start.plusSeconds(1), 1 << 30)) {
            assertThat(rig.statuses.getLast().get("average_power_mw").asDouble())
                    .isCloseTo(usedMw, withinPercentage(10));
        }
        var csv = new StringWriter();
        CsvExport.write(folder, new PrintWriter(csv), _ -> {});
        assertThat(csv.toString()
                        .lines()
                        .skip(1)
                        .map(row -> row.split(",", -1))
                        .filter(row -> row[9].equals("0"))
                        .map(row -> row[2] + row[3]))
                .startsWith("0complete", "1interrupted")
                .hasSize(20);
    }
}
