package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.controller.loop.Shorthand.verdict;

import java.util.ArrayList;
import java.util.List;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.clock.Nanos;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

/** Steps without an onset can be late, and then come closer to the next step that has one. */
class LateStepsTest {
    /** Each half has over half of a window's 10 mJ. */
    private static final String RIG = "limits = { average_power_mw = 10, average_window_s = 1 }";

    private static final List<Target> CELL = List.of(new Target(40, 20, 0, 60));

    private static final List<Target> OTHER = List.of(new Target(-40, 20, 0, 60));

    private static ObjectNode sequence(double lastAtMs) {
        List<ObjectNode> steps = new ArrayList<>();
        for (int step = 0; step < 10; step++) {
            steps.add(Commands.step(step % 2 == 0 ? OTHER : CELL, 10));
        }
        steps.add(Commands.step(CELL, 100).put("at_ms", lastAtMs));
        return Commands.sequence("a", steps);
    }

    /** The computer stands still for so long before each of the first steps reaches the board. */
    private static void playWithStallsOf(TestRig rig, double lastAtMs, double ms) {
        rig.faults.before.put(
                "load",
                () -> rig.clock.advanceTo(rig.clock.nowNanos() + Nanos.ofMillis(rig.faults.frames < 10 ? ms : 0)));
        rig.call(sequence(lastAtMs));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 4, 80, 100})
    void theAverageHoldsHoweverLateTheyAre(double stallMs) {
        try (var rig = new TestRig(RIG).armed()) {
            playWithStallsOf(rig, 1160, stallMs);
            assertThat(verdict(rig.replyTo("a"))).isEqualTo("done");
            long fromNanos = rig.flashes.getLast().endNanos() - 1_000_000_000;
            assertThat(rig.flashes.stream()
                            .mapToDouble(flash -> 0.8
                                    * flash.laserMw()
                                    * Math.max(0, flash.endNanos() - Math.max(fromNanos, flash.startNanos()))
                                    / 1e9)
                            .sum())
                    .isLessThanOrEqualTo(10);
            assertThat(rig.events("stimulus").getLast().get("late_ms").asDouble() > 1)
                    .isEqualTo(stallMs > 10);
        }
    }

    @Test
    void anOnsetThatFitsOnlyIfTheRigTookNoTimeIsRefused() {
        try (var rig = new TestRig(RIG).armed()) {
            assertThat(verdict(rig.call(sequence(990)))).isEqualTo("refused limit average_power_mw");
        }
    }

    @Test
    void anOnsetIsKeptWhereTheAverageHasRoomAnyway() {
        try (var rig = new TestRig("").armed()) {
            playWithStallsOf(rig, 1250, 60);
            assertThat(rig.events("stimulus").getLast().get("late_ms").asDouble())
                    .isLessThan(0.01);
        }
    }
}
