package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.controller.loop.TestRig.CELLS;
import static org.holostim.controller.loop.TestRig.OTHER_CELLS;
import static org.holostim.controller.loop.TestRig.outcome;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.holostim.sim.devices.Flash;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

/** Every edge on the trigger line either starts a step or is reported. */
class TriggersTest {
    private static ObjectNode sequence(int steps, double durationMs) {
        return Commands.sequence(
                        "s",
                        IntStream.range(0, steps)
                                .mapToObj(step -> Commands.step(step % 2 == 0 ? CELLS : OTHER_CELLS, durationMs))
                                .toList())
                .put("advance", "trigger");
    }

    private static List<Long> each(TestRig rig, String field) {
        return rig.events("stimulus").stream()
                .map(event -> event.get(field).asLong())
                .toList();
    }

    @Test
    void aThousandStepsAtThirtyHertzMissNoEdgeAndFollowEachAlike() {
        try (var rig = new TestRig("truth.trigger_hz = 30").armed()) {
            ObjectNode command = sequence(1000, 5);
            ((ObjectNode) command.get("steps").get(7))
                    .putObject("spiral")
                    .put("diameter_um", 10)
                    .put("turns", 2);
            ObjectNode reply = rig.call(command);
            assertThat(reply.get("missed_triggers").asInt()).isZero();
            assertThat(each(rig, "trigger_edge"))
                    .isEqualTo(LongStream.rangeClosed(1, 1000).boxed().toList());
            assertThat(rig.events("stimulus").stream()
                            .map(event -> event.get("onset_ns").asLong()
                                    - event.get("trigger_ns").asLong())
                            .distinct())
                    .hasSize(1);
            assertThat(rig.flashes.stream().map(Flash::startNanos).toList()).isEqualTo(each(rig, "onset_ns"));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        continue | done                  | [0, 1, 2, 3, 4] | [1, 3, 5, 7, 9] | 4
        skip     | done                  | [0, 2, 4]       | [1, 3, 5]       | 2
        fail     | failed missed_trigger | [0]             | [1]             | 1
        """)
    void edgesThatComeTooSoonAreCountedAndTheUserChooses(
            String choice, String expected, String steps, String edges, int missed) {
        try (var rig = new TestRig("truth.trigger_hz = 100").armed()) {
            ObjectNode reply = rig.call(sequence(5, 12)
                    .put("on_missed_trigger", choice)
                    .set(
                            "steps",
                            Json.MAPPER.createArrayNode().addAll(Collections.nCopies(5, Commands.step(CELLS, 12)))));
            assertThat(outcome(reply)).isEqualTo(expected);
            assertThat(each(rig, "step")).hasToString(steps);
            assertThat(each(rig, "trigger_edge")).hasToString(edges);
            assertThat(reply.get("missed_triggers").asInt()).isEqualTo(missed);
            assertThat(rig.events("warning")).hasSize(1);
            assertThat(rig.flashes).hasSize(reply.get("steps_delivered").asInt());
        }
    }

    /** The edges come every 20 ms, so the time of each light says which edge started it. */
    @ParameterizedTest
    @ValueSource(strings = {"continue", "skip"})
    void aStallAtAnyCallNeverMisnumbersAnEdge(String choice) {
        for (int call = 0; ; call++) {
            try (var rig = new TestRig("truth.trigger_hz = 50").armed()) {
                int[] calls = {0};
                int stallAt = call;
                rig.faults.beforeAny =
                        () -> rig.clock.advanceTo(rig.clock.nowNanos() + (calls[0]++ == stallAt ? 19_000_000 : 0));
                ObjectNode reply = rig.call(sequence(4, 12).put("on_missed_trigger", choice));
                assertThat(outcome(reply)).as("call " + call).isEqualTo("done");
                List<ObjectNode> stimuli = rig.events("stimulus");
                assertThat(rig.flashes).hasSameSizeAs(stimuli);
                long edge = 0;
                for (int n = 0; n < stimuli.size(); n++) {
                    edge = 1
                            + (rig.flashes.get(n).startNanos()
                                            - rig.flashes.getFirst().startNanos())
                                    / 20_000_000;
                    assertThat(stimuli.get(n).path("trigger_edge").asLong(edge))
                            .as("call " + call)
                            .isEqualTo(edge);
                    assertThat(stimuli.get(n).get("step").asLong())
                            .as("call " + call)
                            .isEqualTo(choice.equals("skip") ? edge - 1 : n);
                }
                assertThat(reply.get("missed_triggers").asLong())
                        .as("call %d: %s", call, reply)
                        .isBetween(edge - stimuli.size(), edge - stimuli.size() + (choice.equals("skip") ? 2 : 0));
                if (calls[0] <= call) {
                    break;
                }
            }
        }
    }

    @Test
    void trialsAreJudgedAtTheirPaceAndAFasterTriggerCannotBreakIt() {
        String limits = "limits = { average_power_mw = 1, command_energy_mj = 5000 }\n";
        try (var rig = new TestRig(limits + "truth.trigger_hz = 0.1").armed()) {
            ObjectNode trials = sequence(200, 500).put("trigger_timeout_ms", 20_000);
            assertThat(Shorthand.verdict(rig.call(trials))).isEqualTo("refused limit average_power_mw");
            ObjectNode reply = rig.call(trials.put("id", "paced").put("min_interval_ms", 10_000));
            assertThat(outcome(reply)).isEqualTo("done");
            assertThat(reply.get("missed_triggers").asInt()).isZero();
        }
        try (var rig = new TestRig(limits + "truth.trigger_hz = 10").armed()) {
            assertThat(rig.call(sequence(3, 500).put("min_interval_ms", 10_000))
                            .get("missed_triggers")
                            .asInt())
                    .isEqualTo(2 * 99);
            assertThat(rig.flashes.getLast().startNanos()
                            - rig.flashes.getFirst().startNanos())
                    .isEqualTo(20_000_000_000L);
        }
    }

    @Test
    void aDelayIsOnTheBoardsClock() {
        try (var rig = new TestRig("truth.trigger_hz = 5").armed()) {
            ObjectNode command = sequence(3, 5).put("delay_ms", 40);
            ((ObjectNode) command.get("steps").get(1)).put("delay_ms", 12.346);
            assertThat(outcome(rig.call(command))).isEqualTo("done");
            assertThat(rig.flashes.stream().map(flash -> flash.startNanos() % 200_000_000))
                    .containsExactly(40_000_000L, 12_346_000L, 40_000_000L);
            ((ObjectNode) command.get("steps").get(1))
                    .put("delay_ms", 0)
                    .putObject("spiral")
                    .put("diameter_um", 10)
                    .put("turns", 2);
            assertThat(rig.call(command.put("id", "t")).at("/error/message").asString())
                    .startsWith("steps[1].delay_ms is 0, but the galvos need time");
        }
    }

    @ParameterizedTest
    @CsvSource({"trigger, max_late_ms", "timed, min_interval_ms", "timed, delay_ms"})
    void aFieldOfTheOtherKindIsRefused(String advance, String field) {
        try (var rig = new TestRig("").armed()) {
            assertThat(rig.call(sequence(2, 5).put("advance", advance).put(field, 5))
                            .at("/error/message")
                            .asString())
                    .startsWith(field + " needs \"advance\"");
        }
    }
}
