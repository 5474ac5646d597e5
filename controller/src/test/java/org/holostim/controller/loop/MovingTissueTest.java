package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.controller.loop.TestRig.CELLS;
import static org.holostim.controller.loop.TestRig.outcome;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.clock.Nanos;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

/** No pulse begins on a transform that has run out, and a sequence may follow newer ones. */
class MovingTissueTest {
    private static ObjectNode shift(TestRig rig, double xUm) {
        return Commands.of(rig.id(), "transform").put("shift_x_um", xUm);
    }

    private static ObjectNode sequence(int steps, boolean triggered) {
        List<ObjectNode> all =
                IntStream.range(0, steps).mapToObj(_ -> Commands.step(CELLS, 5)).toList();
        IntStream.range(0, triggered ? 0 : steps).forEach(n -> all.get(n).put("at_ms", 100 * n));
        return Commands.sequence("s", all).put("advance", triggered ? "trigger" : "timed");
    }

    private static ObjectNode tenPulses(String kind) {
        return kind.equals("train")
                ? Commands.stimulate("s", CELLS, 5).put("repeats", 10).put("rate_hz", 10)
                : sequence(10, kind.equals("trigger"));
    }

    @Test
    void aStimulusThatWaitedTooLongIsRefusedAndTheRigStaysArmed() {
        try (var rig = new TestRig("").armed()) {
            rig.send(shift(rig, 5).put("valid_ms", 100));
            rig.send(Commands.stimulate("first", CELLS, 500));
            rig.send(Commands.stimulate("queued", CELLS, 10));
            rig.pass(1000);
            assertThat(outcome(rig.replyTo("first"))).isEqualTo("done");
            assertThat(outcome(rig.replyTo("queued"))).isEqualTo("refused expired");
            assertThat(rig.state()).isEqualTo("armed");
            assertThat(rig.litMs()).isEqualTo(500);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"train", "timed", "trigger"})
    void noPulseBeginsAfterTheTransformHasRunOut(String kind) {
        try (var rig = new TestRig("truth.trigger_hz = 10").armed()) {
            rig.send(shift(rig, 5).put("valid_ms", 350));
            assertThat(outcome(rig.call(tenPulses(kind)))).isEqualTo("failed expired");
            assertThat(rig.litMs()).isEqualTo(kind.equals("trigger") ? 15 : 20);
            assertThat(rig.flashes).allMatch(flash -> flash.startNanos() < 350_000_000);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "train,0.1,done",
        "timed,0.1,done",
        "trigger,0.1,done",
        "train,3,failed expired",
        "timed,3,failed expired",
        "trigger,3,failed expired"
    })
    void aNewerTransformRenewsItOnlyIfTheTissueIsStillThere(String kind, double movedUm, String expected) {
        try (var rig = new TestRig("truth.trigger_hz = 10").armed()) {
            rig.send(shift(rig, 5).put("valid_ms", 50));
            rig.send(tenPulses(kind));
            for (int frame = 0; frame < 40; frame++) {
                rig.pass(33);
                rig.send(shift(rig, 5 + movedUm).put("valid_ms", 50));
            }
            assertThat(outcome(rig.replyTo("s"))).isEqualTo(expected);
        }
    }

    @Test
    void aTransformNeedHoldOnlyAtTheOnsetsOfATimedSequence() {
        try (var rig = new TestRig("").armed()) {
            rig.send(shift(rig, 5).put("valid_ms", 30));
            rig.send(sequence(2, false));
            rig.pass(90);
            rig.send(shift(rig, 5).put("valid_ms", 30));
            rig.pass(100);
            assertThat(outcome(rig.replyTo("s"))).isEqualTo("done");
        }
    }

    @Test
    void aSequenceThatFollowsLightsEachStepWhereTheTissueThenIs() {
        List<Double> shiftsUm = List.of(0.0, 1.0, 12.0, 12.5, -20.0, 0.0);
        try (var rig = new TestRig("truth.trigger_hz = 0").armed()) {
            rig.send(sequence(6, true).put("follow_transform", true));
            List<Double> litUm = new ArrayList<>();
            for (double shiftUm : shiftsUm) {
                rig.pass(200);
                rig.send(shift(rig, shiftUm));
                rig.pass(200);
                litUm.add(
                        rig.events("plan").getLast().at("/transform/shift_x_um").asDouble(0));
                rig.simulated.trigger();
                rig.pass(20);
            }
            assertThat(litUm).containsExactly(0.0, 0.0, 12.0, 12.0, -20.0, 0.0);
            assertThat(outcome(rig.replyTo("s"))).isEqualTo("done");
            assertThat(rig.replyTo("s").get("steps_followed").asInt()).isEqualTo(4);
            assertThat(rig.replyTo("s").get("steps_delivered").asInt()).isEqualTo(6);
            assertThat(rig.litMs()).isEqualTo(30);
            assertThat(Collections.frequency(rig.records, Kind.PLAN))
                    .isEqualTo(Collections.frequency(rig.records, Kind.STIMULUS));
        }
    }

    @Test
    void aFollowedStepIsJudgedAgainAndNeverLitInAKeepOutVolume() {
        try (var rig = new TestRig(
                        "truth.trigger_hz = 0\nkeep_out = [{name = 'v', centre_um = [80, 20, 0], radius_um = 5}]")
                .armed()) {
            rig.send(sequence(2, true).put("follow_transform", true));
            rig.pass(100);
            rig.simulated.trigger();
            rig.pass(100);
            rig.send(shift(rig, 20));
            rig.pass(100);
            rig.simulated.trigger();
            rig.pass(100);
            assertThat(outcome(rig.replyTo("s"))).isEqualTo("failed limit");
            assertThat(rig.statuses.getLast().get("light_on").asBoolean()).isFalse();
            assertThat(rig.state()).isEqualTo("idle");
            assertThat(rig.litMs()).isEqualTo(5);
        }
    }

    @ParameterizedTest
    @CsvSource({"1,done,5", "7,failed late,2"})
    void anEdgeThatComesAsAStepIsTakenBackIsMissedOrReported(double stallMs, String expected, double litMs) {
        try (var rig = new TestRig("truth.trigger_hz = 0").armed()) {
            rig.send(sequence(1, true).put("follow_transform", true));
            rig.pass(100);
            rig.faults.before.put("cut", () -> {
                rig.faults.before.clear();
                rig.simulated.trigger();
                rig.clock.advanceTo(rig.clock.nowNanos() + Nanos.ofMillis(stallMs));
            });
            rig.send(shift(rig, 20));
            rig.pass(100);
            rig.simulated.trigger();
            rig.pass(100);
            assertThat(outcome(rig.replyTo("s"))).isEqualTo(expected);
            assertThat(rig.replyTo("s").get("lit_ms").asDouble())
                    .isEqualTo(litMs)
                    .isEqualTo(rig.litMs());
            assertThat(rig.replyTo("s").get("missed_triggers").asInt()).isEqualTo(stallMs < 5 ? 1 : 0);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"train", "timed"})
    void pulsesThatAStalledComputerCouldNotPreventAreNotDone(String kind) {
        try (var rig = new TestRig("supervision.watchdog_ms = 5000\nlaser.shutter_hold_ms = 500").armed()) {
            rig.send(shift(rig, 5).put("valid_ms", 350));
            rig.send(tenPulses(kind));
            rig.pass(50);
            rig.clock.advanceTo(2_000_000_000);
            rig.pass(10);
            assertThat(outcome(rig.replyTo("s"))).isEqualTo("failed expired");
            assertThat(rig.replyTo("s").get("lit_ms").asDouble())
                    .isEqualTo(rig.litMs())
                    .isGreaterThan(20);
        }
    }

    @Test
    void aTissueThatNeverRestsDoesNotPutOffTheTimeOut() {
        try (var rig = new TestRig("truth.trigger_hz = 0").armed()) {
            rig.send(sequence(1, true).put("follow_transform", true).put("trigger_timeout_ms", 300));
            for (int frame = 0; frame < 12; frame++) {
                rig.pass(33);
                rig.send(shift(rig, frame % 2 * 10));
            }
            assertThat(outcome(rig.replyTo("s"))).isEqualTo("failed trigger_timeout");
        }
    }

    @Test
    void onlyATriggeredSequenceCanFollow() {
        try (var rig = new TestRig("").armed()) {
            assertThat(rig.call(sequence(1, false).put("follow_transform", true))
                            .at("/error/field")
                            .asString())
                    .isEqualTo("follow_transform");
            assertThat(rig.call(sequence(1, true).put("id", "t").put("follow_um", 1))
                            .at("/error/field")
                            .asString())
                    .isEqualTo("follow_um");
        }
    }
}
