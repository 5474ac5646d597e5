package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.controller.loop.Shorthand.stimulate;
import static org.holostim.controller.loop.Shorthand.verdict;

import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A catch trial is a real one in all but its light. */
class ShamsTest {
    private static final String TARGETS = "'targets':[@(40,20,0,3),@(-30,35,0,2)]";

    private static JsonNode without(JsonNode event, String... fields) {
        return ((ObjectNode) event.deepCopy()).without(List.of(fields));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"'engine':'slm'", "SPIRAL(10)", "'galvo_centre':'auto'", "'engine':'galvo'", "'engine':'aod'"})
    void itHasTheRealTrialsFrameMirrorsAndTimesAndNoLight(String engine) {
        String toml = "lines = { trigger = true, frame_clock = true }\ntruth.trigger_hz = 5\n";
        ObjectNode step = stimulate("", TARGETS + ",'repeats':3,'rate_hz':20,'label':'tone'," + engine)
                .without(List.of("id", "type"));
        try (var real = new TestRig(toml).armed();
                var sham = new TestRig(toml).armed()) {
            assertThat(verdict(real.call(Commands.sequence("s", List.of(step)).put("advance", "trigger"))))
                    .isEqualTo("done");
            JsonNode reply = sham.call(
                    Commands.sequence("s", List.of(step.put("sham", true))).put("advance", "trigger"));

            assertThat(List.of(
                            verdict(reply),
                            reply.get("lit_ms").asDouble(),
                            reply.get("energy_mj").asDouble()))
                    .isEqualTo(List.of("done", 0.0, 0.0));
            assertThat(real.litMs()).isPositive();
            assertThat(sham.litMs()).isZero();
            JsonNode event = sham.events("stimulus").getFirst();
            assertThat(List.of(event.get("sham").asString(), event.get("label").asString()))
                    .containsExactly("true", "tone");
            assertThat(without(event, "sham", "lit_ms"))
                    .isEqualTo(without(real.events("stimulus").getFirst(), "lit_ms"));
            String[] ofTheLaser = {"sham", "volts", "laser_mw", "tissue_mw", "targets", "solve_ms"};
            assertThat(without(sham.events("plan").getFirst(), ofTheLaser))
                    .isEqualTo(without(real.events("plan").getFirst(), ofTheLaser));
        }
    }

    @Test
    void aLeakStillPassesAndIsCounted() {
        try (var rig = new TestRig("laser.power_table = [[0, 3], [0.5, 900], [2, 6000]]").armed()) {
            JsonNode reply = rig.call(stimulate("s", "'sham':true," + TARGETS));
            assertThat(reply.get("leak_mj").asDouble())
                    .isPositive()
                    .isEqualTo(reply.get("energy_mj").asDouble());
            assertThat(rig.events("stimulus").getFirst().get("leak_ms").asDouble())
                    .isGreaterThanOrEqualTo(10);
        }
    }

    @Test
    void itIsRefusedWhereTheRealTrialWouldBeUnsafe() {
        try (var rig = new TestRig("").armed()) {
            assertThat(verdict(rig.call(stimulate("s", "'sham':true,'targets':[@(60,20,0,500)]"))))
                    .startsWith("refused limit");
        }
    }

    @Test
    void aFailedSequenceSaysWhichStepComesNext() {
        try (var rig = new TestRig("").armed()) {
            rig.send(Commands.sequence(
                    "s",
                    IntStream.range(0, 5)
                            .mapToObj(n -> Commands.step(TestRig.CELLS, 50)
                                    .put("at_ms", 1000 * n)
                                    .put("sham", n == 2))
                            .toList()));
            rig.pass(2500);
            rig.halt(Code.STOPPED);
            assertThat(rig.replyTo("s").get("next_step").asInt()).isEqualTo(3);
        }
    }
}
