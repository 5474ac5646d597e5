package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.holostim.controller.loop.TestRig.CELLS;
import static org.holostim.controller.loop.TestRig.outcome;

import java.util.List;
import java.util.Optional;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.Journal;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.node.ObjectNode;

class DiskBudgetTest {
    private static void spare(TestRig rig, double megabytes) {
        rig.diskSpace = Optional.of(new Journal.Space(250_000_000 + (long) (1e6 * megabytes), 250_000_000));
    }

    private static ObjectNode scan(String id, double durationMs) {
        return Commands.stimulate(id, List.of(new Target(60, 20, 0, 1)), durationMs)
                .put("type", "scan");
    }

    @Test
    void whatWouldNotFitIsRefusedBeforeLightAndCanBeSentAgain() {
        try (var rig = new TestRig("").armed()) {
            spare(rig, 0.1);
            assertThat(outcome(rig.call(scan("scan", 100)))).isEqualTo("refused disk_full");
            assertThat(rig.litMs()).isZero();
            assertThat(outcome(rig.call(scan("scan", 100).put("save", false)))).isEqualTo("done");
            assertThat(outcome(rig.call(Commands.stimulate("s", CELLS, 1)))).isEqualTo("done");
            spare(rig, -1);
            assertThat(outcome(rig.stimulate(CELLS, 1))).isEqualTo("refused disk_full");
            assertThat(outcome(rig.call(Commands.stimulate("s", CELLS, 1))))
                    .as("a copy")
                    .isEqualTo("done");
            assertThat(outcome(rig.call("heartbeat", "h"))).isEqualTo("done");
            assertThat(rig.state()).isEqualTo("armed");
        }
    }

    @Test
    void waitingCommandsKeepTheirRoom() {
        try (var rig = new TestRig("").armed()) {
            spare(rig, 0.3);
            rig.send(scan("first", 100));
            assertThat(outcome(rig.call(scan("second", 100)))).isEqualTo("refused disk_full");
            rig.pass(500);
            assertThat(outcome(rig.call(scan("second", 100)))).isEqualTo("done");
        }
    }

    @Test
    void theStatusSaysHowLongTheDiskWillLastAtItsPresentRate() {
        try (var rig = new TestRig("")) {
            for (int second = 0; second <= 60; second++) {
                spare(rig, 7260 - second);
                rig.pass(1000);
            }
            assertThat(rig.statuses.getLast().get("journal_free_mb").asInt()).isEqualTo(7450);
            assertThat(rig.statuses.getLast().get("journal_hours_left").asDouble())
                    .isCloseTo(2, within(0.05));
        }
    }
}
