package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.controller.loop.TestRig.*;

import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.node.ObjectNode;

class SequenceTest {
    private static ObjectNode timed(double... atMs) {
        return Commands.sequence(
                "s",
                IntStream.range(0, atMs.length)
                        .mapToObj(i -> Commands.step(i % 2 == 0 ? CELLS : OTHER_CELLS, 5)
                                .put("at_ms", atMs[i]))
                        .toList());
    }

    private static ObjectNode triggered() {
        return Commands.sequence("s", List.of(Commands.step(CELLS, 5), Commands.step(OTHER_CELLS, 5)))
                .put("advance", "trigger")
                .put("trigger_timeout_ms", 500);
    }

    private static List<Double> onsetsMs(TestRig rig) {
        return rig.flashes.stream()
                .map(flash -> (flash.startNanos() - rig.flashes.getFirst().startNanos()) / 1e6)
                .toList();
    }

    @Test
    void timedStepsKeepTheirScheduleAndAreEachLogged() {
        try (var rig = new TestRig("lines.frame_clock = true").armed()) {
            assertThat(rig.call(timed(0, 12, 1000)).get("steps_delivered").asInt())
                    .isEqualTo(3);
            assertThat(onsetsMs(rig)).containsExactly(0.0, 12.0, 1000.0);
            ObjectNode last = rig.events("stimulus").getLast();
            assertThat(last.get("step").asInt()).isEqualTo(2);
            assertThat(last.get("labels").toString()).isEqualTo("[\"a\",\"b\"]");
            assertThat(last.get("onset_ns").asLong())
                    .isEqualTo(rig.flashes.getLast().startNanos());
            assertThat(last.get("onset_time").asString()).isEqualTo("2030-01-01T00:00:01.006334Z");
            assertThat(last.get("imaging_frame").asInt()).isEqualTo(30);
            assertThat(rig.events("progress").stream()
                            .map(event -> event.get("phase").asString() + event.get("done")))
                    .containsSubsequence("solving3", "delivering3");
        }
    }

    @Test
    void oneBadStepRefusesThemAllBeforeAnyLight() {
        try (var rig = new TestRig("").armed()) {
            assertThat(rig.call(timed(0, 100, 106)).at("/error/message").asString())
                    .isEqualTo(
                            "steps[2].at_ms is 106, but the rig cannot be ready before 111.34, because the SLM needs 6.34 ms to change its frame and settle");
            List<Target> impossible = List.of(new Target(50, 0, 0, 1), new Target(50, 0, 0, 3));
            ObjectNode reply =
                    rig.call(Commands.sequence("t", List.of(Commands.step(CELLS, 1), Commands.step(impossible, 1))));
            assertThat(reply.at("/error/field").asString()).startsWith("steps[1].targets");
            assertThat(rig.faults.frames).isZero();
            assertThat(rig.litMs()).isZero();
        }
    }

    @Test
    void eachTriggerStartsOneStepAtOnceAndAMissedOneTimesOut() {
        try (var rig = new TestRig("").armed()) {
            rig.send(triggered());
            rig.pass(300);
            assertThat(rig.litMs()).isZero();
            rig.simulated.trigger();
            rig.pass(2000);
            rig.simulated.trigger();
            rig.pass(100);
            assertThat(rig.litMs()).isEqualTo(5);
            assertThat(rig.flashes.getFirst().startNanos()).isEqualTo(300_000_000);
            assertThat(outcome(rig.replyTo("s"))).isEqualTo("failed trigger_timeout");
            assertThat(rig.replyTo("s").get("steps_delivered").asInt()).isOne();
        }
    }

    @Test
    void stopDisarmsTheTrigger() {
        try (var rig = new TestRig("").armed()) {
            rig.send(triggered());
            rig.pass(100);
            rig.halt(Code.STOPPED);
            rig.simulated.devices().shutter().open(1_000_000_000);
            rig.simulated.trigger();
            rig.pass(100);
            assertThat(rig.litMs()).isZero();
        }
    }

    @Test
    void aRigWithNoTriggerLineSaysSo() {
        try (var rig = new TestRig("lines.trigger = false").armed()) {
            assertThat(outcome(rig.call(triggered()))).isEqualTo("refused unsupported");
        }
    }

    @ParameterizedTest
    @CsvSource({"true,done,15", "false,failed link_lost,5"})
    void aRigMayLetALoadedSequenceOutliveTheLinkAndTheLease(boolean finish, String expected, double litMs) {
        try (var rig = new TestRig("supervision.finish_sequence_on_link_loss = " + finish)) {
            rig.call(Commands.arm("a", 500));
            rig.send(timed(0, 2000, 4000));
            rig.send(Commands.stimulate("queued", CELLS, 1));
            rig.pass(100);
            rig.halt(Code.LINK_LOST);
            rig.pass(10_000);
            assertThat(outcome(rig.replyTo("s"))).isEqualTo(expected);
            assertThat(outcome(rig.replyTo("queued"))).isEqualTo("refused link_lost");
            assertThat(rig.litMs()).isEqualTo(litMs);
            assertThat(rig.state()).isEqualTo("idle");
        }
    }

    @Test
    void thatChoiceDoesNotCoverAPlainStimulus() {
        try (var rig = new TestRig("supervision.finish_sequence_on_link_loss = true").armed()) {
            rig.send(Commands.stimulate("s", CELLS, 1000));
            rig.pass(100);
            rig.halt(Code.LINK_LOST);
            assertThat(rig.simulated.isLit()).isFalse();
        }
    }

    @Test
    void playsTenThousandDifferentStepsAndRefusesOneMore() {
        try (var rig = new TestRig("").armed()) {
            List<ObjectNode> steps = IntStream.rangeClosed(0, 10_000)
                    .mapToObj(i -> Commands.step(List.of(new Target(50 + i / 100.0, 20, 0, 1)), 1))
                    .toList();
            assertThat(outcome(rig.call(Commands.sequence("over", steps)))).isEqualTo("refused too_large");
            assertThat(outcome(rig.call(Commands.sequence("s", steps.subList(0, 10_000)))))
                    .isEqualTo("done");
            assertThat(rig.flashes).hasSize(10_000);
            assertThat(rig.records.indexOf(Kind.PLAN))
                    .as("records before the first light")
                    .isGreaterThan(10_000);
        }
    }
}
