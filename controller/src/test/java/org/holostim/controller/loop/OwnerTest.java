package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.controller.loop.TestRig.CELLS;
import static org.holostim.controller.loop.TestRig.outcome;

import java.util.List;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.node.ObjectNode;

/** Two clients on one rig. */
class OwnerTest {
    private final TestRig rig = new TestRig("");

    @AfterEach
    void close() {
        rig.close();
    }

    private String as(String owner, ObjectNode command) {
        return outcome(rig.call(command.put("owner", owner)));
    }

    @Test
    void anotherClientsHeartbeatsDoNotKeepADeadOnesLightOn() {
        as("ada", Commands.arm(rig.id(), 500));
        rig.send(Commands.stimulate("long", CELLS, 10_000).put("owner", "ada"));
        for (int n = 0; n < 20; n++) {
            rig.pass(100);
            rig.send(Commands.of(rig.id(), n % 2 == 0 ? "heartbeat" : "reset").put("owner", n % 4 == 0 ? "bo" : null));
        }
        assertThat(outcome(rig.replyTo("long"))).isEqualTo("failed lease_lapsed");
        assertThat(rig.litMs()).isLessThan(500);
    }

    @Test
    void onlyTheOwnerMayUseAnArmedRigButAnyoneMayStopIt() {
        as("ada", Commands.arm(rig.id(), 60_000));
        assertThat(rig.statuses.getLast().get("owner").asString()).isEqualTo("ada");
        assertThat(List.of(
                        Commands.stimulate(rig.id(), CELLS, 1),
                        Commands.prepare(rig.id(), CELLS),
                        Commands.of(rig.id(), "transform"),
                        Commands.of(rig.id(), "heartbeat"),
                        Commands.arm(rig.id(), 100)))
                .allSatisfy(command -> assertThat(as("bo", command)).isEqualTo("refused not_owner"));
        assertThat(outcome(rig.stimulate(CELLS, 1))).isEqualTo("refused not_owner");
        assertThat(as("ada", Commands.stimulate(rig.id(), CELLS, 1))).isEqualTo("done");
        assertThat(as("bo", Commands.of(rig.id(), "stop"))).isEqualTo("done");
        assertThat(rig.statuses.getLast().has("owner")).isFalse();
        assertThat(as("bo", Commands.arm(rig.id(), 100))).isEqualTo("done");
        assertThat(rig.litMs()).isEqualTo(1);
    }

    @Test
    void aClientCannotAdoptLightThatAnUnnamedOneBegan() {
        rig.armed().send(Commands.stimulate("long", CELLS, 100));
        assertThat(as("bo", Commands.arm(rig.id(), 100))).isEqualTo("refused busy");
        rig.pass(200);
        assertThat(as("bo", Commands.arm(rig.id(), 100))).isEqualTo("done");
    }

    @Test
    void aTransformLeavesWithItsClientAndIsEchoedWhileItHolds() {
        as("ada", Commands.of(rig.id(), "transform").put("shift_x_um", 20));
        for (String owner : List.of("ada", "ada", "bo", "ada")) {
            as(owner, Commands.arm(rig.id(), 1000));
            as(owner, Commands.stimulate(rig.id(), CELLS, 1));
            rig.call("disarm", rig.id());
        }
        assertThat(rig.replies.stream()
                        .filter(reply -> reply.has("lit_ms"))
                        .map(reply -> reply.at("/transform/shift_x_um").asDouble(0)))
                .containsExactly(20.0, 20.0, 0.0, 0.0);
    }

    @Test
    void anOwnerMustBeShortText() {
        assertThat(List.of(
                        as("", Commands.arm(rig.id(), 100)),
                        as("x".repeat(129), Commands.arm(rig.id(), 100)),
                        outcome(rig.call(Commands.arm(rig.id(), 100).put("owner", 5)))))
                .containsOnly("refused malformed");
    }
}
