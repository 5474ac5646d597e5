package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.holostim.controller.loop.Shorthand.stimulate;
import static org.holostim.controller.loop.Shorthand.verdict;

import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.holostim.controller.journal.JournalWriter;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The modulator passes 3 mW at 0 V, of which 2.4 mW enter the tissue. */
class LeakTest {
    private static final String LEAKY = "laser.power_table = [[0, 3], [0.5, 900], [2, 6000]]\n";
    private static final String SLOW_TRAIN = "'targets':[@(60,20,0,6)],'repeats':5,'rate_hz':0.25";

    private final List<long[]> open = new ArrayList<>();

    private TestRig watched(TestRig rig) {
        rig.simulated.watchShutter((from, to) -> open.add(new long[] {from, to}));
        return rig.armed();
    }

    private double openMs() {
        return open.stream().mapToLong(stretch -> stretch[1] - stretch[0]).sum() / 1e6;
    }

    private static double bookedMj(TestRig rig) {
        return 60 * rig.statuses.getLast().get("average_power_mw").asDouble();
    }

    private double trueMj(TestRig rig) {
        return 2.4 * (openMs() - rig.litMs()) / 1000
                + rig.flashes.stream()
                        .mapToDouble(flash -> 0.8 * flash.laserMw() * flash.nanos() / 1e9)
                        .sum();
    }

    @ParameterizedTest
    @ValueSource(strings = {LEAKY, ""})
    void theShutterClosesInLongGapsAndEveryPulseStillPassesIt(String toml) {
        try (var rig = watched(new TestRig(toml))) {
            assertThat(verdict(rig.call(stimulate("a", SLOW_TRAIN)))).isEqualTo("done");
            assertThat(rig.flashes).hasSize(5).allMatch(flash -> flash.nanos() == 10_000_000);
            assertThat(openMs()).isBetween(50.0, 600.0);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                SLOW_TRAIN,
                "'targets':[@(60,20,0,6)],'repeats':20,'rate_hz':5",
                "'targets':[@(60,20,0,6),@(90,0,0,6)],'repeats':9,'rate_hz':5,'engine':'galvo'"
            })
    void allThatLeaksIsBookedAndSurvivesARestart(String fields, @TempDir Path folder) {
        Instant start = Instant.parse("2030-01-01T00:00:00Z");
        double trueMj;
        try (var rig =
                watched(new TestRig(LEAKY, VirtualLoop.Pacing.INSTANT, folder, start, JournalWriter.FILE_BYTES))) {
            JsonNode reply = rig.call(stimulate("a", fields));
            trueMj = trueMj(rig);
            assertThat(bookedMj(rig)).isBetween(trueMj, 1.03 * trueMj);
            assertThat(reply.get("leak_mj").asDouble())
                    .isCloseTo(2.25 * (openMs() - rig.litMs()) / 1000, withinPercentage(8));
            assertThat(reply.get("energy_mj").asDouble() - reply.get("leak_mj").asDouble())
                    .isCloseTo(6 * rig.litMs() / 1000, within(1e-4));
        }
        try (var rig = new TestRig(
                LEAKY, VirtualLoop.Pacing.INSTANT, folder, start.plusSeconds(20), JournalWriter.FILE_BYTES)) {
            assertThat(bookedMj(rig)).isBetween(trueMj, 1.03 * trueMj);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "command_energy_mj = 1, refused limit command_energy_mj",
        "command_energy_mj = 1.6, done",
        "average_power_mw = 0.02, refused limit average_power_mw",
        "average_power_mw = 0.03, done"
    })
    void theGateCountsTheLeakBeforehand(String limit, String verdict) {
        try (var rig = new TestRig(LEAKY + "limits." + limit).armed()) {
            assertThat(verdict(rig.call(stimulate("a", SLOW_TRAIN)))).isEqualTo(verdict);
        }
    }

    private static ObjectNode triggered(String id, double timeoutMs) {
        return Commands.sequence(id, Collections.nCopies(2, Commands.step(TestRig.OTHER_CELLS, 10)))
                .put("advance", "trigger")
                .put("trigger_timeout_ms", timeoutMs);
    }

    @Test
    void aWaitForATriggerEndsWhenItsLeakHasUsedUpTheCommandsEnergy() {
        try (var rig = watched(new TestRig(LEAKY + "limits.command_energy_mj = 5"))) {
            rig.send(triggered("a", 10_000));
            rig.pass(1500);
            rig.simulated.trigger();
            rig.pass(5000);
            JsonNode reply = rig.replyTo("a");
            assertThat(verdict(reply)).isEqualTo("failed limit command_energy_mj");
            assertThat(reply.get("steps_delivered").asInt()).isOne();
            assertThat(reply.get("energy_mj").asDouble()).isBetween(4.8, 5.0);
            assertThat(bookedMj(rig)).isBetween(trueMj(rig), 1.03 * trueMj(rig));
            assertThat(rig.state()).isEqualTo("idle");
        }
    }

    @Test
    void theAverageMustHoldThroughTheLongestWaits() {
        try (var rig = new TestRig(LEAKY + "limits.average_power_mw = 1\ntruth.trigger_hz = 10").armed()) {
            assertThat(rig.call(triggered("a", 20_000)).at("/error/message").asString())
                    .contains("average_power_mw", "shorten trigger_timeout_ms");
            assertThat(verdict(rig.call(triggered("b", 10_000)))).isEqualTo("done");
        }
    }

    @Test
    void noLeakPassesTheHologramThatWasThereBefore() {
        try (var rig = watched(new TestRig(LEAKY))) {
            List<Long> settled = new ArrayList<>();
            rig.sample = exposure -> settled.add(exposure.flipNanos() + exposure.settleNanos());
            rig.stimulate(TestRig.CELLS, 1);
            assertThat(open.getFirst()[0]).isGreaterThanOrEqualTo(settled.getFirst());
        }
    }

    @Test
    void aShutterThatCannotBeOpenInTimeFailsTheTrainAndCountsNoMissedPulse() {
        try (var rig = new TestRig("").armed()) {
            rig.send(stimulate("a", SLOW_TRAIN));
            rig.pass(3800);
            rig.clock.advanceTo(rig.clock.nowNanos() + 300_000_000);
            rig.pass(0);
            assertThat(verdict(rig.replyTo("a"))).isEqualTo("failed late");
            assertThat(rig.replyTo("a").get("lit_ms").asDouble())
                    .isEqualTo(rig.litMs())
                    .isEqualTo(10);
            assertThat(rig.state()).isEqualTo("idle");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"close", "close cut", "cut"})
    void whatPassesUntilTheWatchdogClosesAStuckShutterIsBooked(String failing) {
        try (var rig = watched(new TestRig(LEAKY))) {
            rig.send(Commands.stimulate("a", TestRig.CELLS, 5000));
            rig.pass(45);
            rig.faults.failing.addAll(List.of(failing.split(" ", -1)));
            rig.halt(Code.STOPPED);
            rig.pass(6000);
            rig.simulated.report();
            assertThat(verdict(rig.replyTo("a"))).isEqualTo("failed device");
            assertThat(bookedMj(rig)).isBetween(0.999 * trueMj(rig), 1.1 * trueMj(rig));
            assertThat(rig.replyTo("a").get("lit_ms").asDouble()).isCloseTo(rig.litMs(), within(0.01));
        }
    }
}
