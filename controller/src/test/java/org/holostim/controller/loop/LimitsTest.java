package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.holostim.controller.loop.TestRig.*;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.node.ObjectNode;

class LimitsTest {
    private static List<Target> row(int count, double powerMw) {
        return IntStream.range(0, count)
                .mapToObj(n -> new Target(-100 + 19 * n, 40 + (n * n) % 7 * 15, 0, powerMw))
                .toList();
    }

    private static void assertOver(ObjectNode reply, String limit, double excess) {
        assertThat(outcome(reply)).isEqualTo("refused limit");
        assertThat(reply.at("/error/limit").asString()).isEqualTo(limit);
        assertThat(reply.at("/error/excess").asDouble()).isCloseTo(excess, within(1e-6));
        assertThat(reply.at("/error/message").asString()).contains(limit, Json.plain(excess));
    }

    @Test
    void aRefusalSaysWhichLimitAndByHowMuch() {
        try (var rig = new TestRig("").armed()) {
            assertOver(rig.stimulate(row(1, 100.5), 1), "target_power_mw", 0.5);
            assertOver(rig.stimulate(row(11, 95), 1), "total_power_mw", 45);
            assertOver(
                    rig.call(Commands.stimulate("e", row(2, 50), 1000)
                            .put("repeats", 6)
                            .put("rate_hz", 0.5)),
                    "command_energy_mj",
                    100);
            assertOver(
                    rig.call(Commands.sequence("s", Collections.nCopies(3, Commands.step(row(2, 50), 2000)))),
                    "command_energy_mj",
                    100);
            assertThat(rig.litMs()).isZero();
        }
    }

    @Test
    void aCommandAtEveryLimitAtOnceIsAllowed() {
        try (var rig = new TestRig("").armed()) {
            assertThat(outcome(rig.stimulate(row(10, 100), 500))).isEqualTo("done");
        }
    }

    @Test
    void aPatternThatNeedsMoreThanTheLaserHasIsRefused() {
        try (var rig = new TestRig("laser.max_power_mw = 10").armed()) {
            assertThat(rig.stimulate(CELLS, 1).at("/error/message").asString())
                    .contains("from the laser, which has 10");
        }
    }

    @Test
    void noTargetMayLieInAKeepOutVolume() {
        String volumes = """
                keep_out = [{ name = "vessel", min_um = [50, 0, -5], max_um = [70, 40, 3] }, { name = "tip", centre_um = [-90, -70, 6], radius_um = 10 }]
                """;
        try (var rig = new TestRig(volumes).armed()) {
            assertThat(rig.stimulate(CELLS, 1).at("/error/message").asString())
                    .isEqualTo(
                            "targets[0] lies 3 µm inside the keep-out volume \"vessel\"; this concerns targets[0] \"a\" at (60, 20, 0) µm with 6 mW");
            ObjectNode reply = rig.call(Commands.sequence(
                    "s", List.of(Commands.step(CELLS.subList(1, 2), 1), Commands.step(OTHER_CELLS, 1))));
            assertThat(reply.at("/error/message").asString())
                    .startsWith("steps[1].targets[0] lies 4 µm inside the keep-out volume \"tip\"");
            assertThat(rig.litMs()).isZero();
            assertThat(outcome(rig.stimulate(List.of(new Target(60, 20, 4, 1)), 1)))
                    .isEqualTo("done");
        }
    }

    @Test
    void theAverageCountsStrayAndImagingLightAndSaysWhenToRetry() {
        try (var rig = new TestRig("limits.imaging_power_mw = 90").armed()) {
            assertThat(rig.statuses.getLast().get("budget_left_mj").asDouble()).isEqualTo(600);
            assertThat(rig.statuses.getLast().get("temperature_rise_estimate_c").asDouble())
                    .isEqualTo(1.674);
            assertThat(outcome(rig.stimulate(row(4, 70), 1000))).isEqualTo("done");
            double tissueMj = 0.8 * rig.flashes.getFirst().laserMw();
            assertThat(tissueMj).isGreaterThan(310);
            assertThat(rig.statuses.getLast().get("budget_left_mj").asDouble()).isCloseTo(600 - tissueMj, within(0.01));

            // 2 x 280 mJ on the targets would fit. It is the stray light that does not.
            ObjectNode refusal = rig.stimulate(row(4, 70), 1000);
            assertThat(refusal.at("/error/limit").asString()).isEqualTo("average_power_mw");
            rig.pass(refusal.at("/error/retry_after_ms").asDouble() - 500);
            assertThat(outcome(rig.stimulate(row(4, 70), 1000))).isEqualTo("refused limit");
            rig.pass(500);
            assertThat(outcome(rig.stimulate(row(4, 70), 1000))).isEqualTo("done");
        }
    }

    @Test
    void whatCanNeverFitSaysSoAndTheSameLightSpreadOutPasses() {
        try (var rig = new TestRig("limits.imaging_power_mw = 96").armed()) {
            ObjectNode refusal = rig.call(Commands.sequence(
                    "together", List.of(Commands.step(row(2, 75), 1000), Commands.step(row(2, 75), 1000))));
            assertThat(refusal.at("/error/retry_after_ms").isNull()).isTrue();
            assertThat(refusal.at("/error/message").asString()).endsWith("waiting will not help");
            assertThat(outcome(rig.call(Commands.sequence(
                            "apart",
                            List.of(
                                    Commands.step(row(2, 75), 1000),
                                    Commands.step(row(2, 75), 1000).put("at_ms", 62_000))))))
                    .isEqualTo("done");
        }
    }

    @Test
    void aStimulusThatWasCutIsChargedOnlyForItsLight() {
        try (var rig = new TestRig("").armed()) {
            rig.send(Commands.stimulate("s", row(1, 100), 4000));
            rig.pass(1000);
            rig.halt(Code.STOPPED);
            assertThat(rig.replyTo("s").get("lit_ms").asDouble()).isEqualTo(rig.litMs());
            assertThat(6000 - rig.statuses.getLast().get("budget_left_mj").asDouble())
                    .isCloseTo(0.8 * rig.flashes.getFirst().laserMw() * rig.litMs() / 1000, within(0.01));
        }
    }
}
