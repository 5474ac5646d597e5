package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.holostim.controller.loop.TestRig.*;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.holostim.controller.journal.Ledger;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.node.ObjectNode;

class OnceTest {
    private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

    @TempDir
    Path folder;

    private TestRig start(double afterSeconds) {
        return new TestRig(
                "", VirtualLoop.Pacing.INSTANT, folder, START.plusMillis((long) (1000 * afterSeconds)), 3000);
    }

    @Test
    void aRepeatedIdGetsTheStoredReplyAndNoSecondStimulusAcrossRestartsToo() {
        ObjectNode command = Commands.stimulate("once", CELLS, 10);
        ObjectNode reply;
        try (var rig = start(0).armed()) {
            reply = rig.call(command);
            assertThat(rig.call(Json.object()
                            .put("type", "")
                            .put("duration_ms", 0)
                            .setAll(command)
                            .put("duration_ms", 10)
                            .toPrettyString()))
                    .isEqualTo(reply.deepCopy().put("repeat", true));
            assertThat(reply.has("repeat")).isFalse();
            assertThat(rig.litMs()).isEqualTo(10);
        }
        for (int restart = 1; restart <= 2; restart++) {
            try (var rig = start(restart)) {
                assertThat(rig.state()).isEqualTo("idle");
                rig.call(Commands.arm("arm" + restart, 10_000));
                assertThat(rig.call(command)).isEqualTo(reply.deepCopy().put("repeat", true));
                assertThat(outcome(rig.call(Commands.stimulate("once", CELLS, 11))))
                        .isEqualTo("refused duplicate_id");
                assertThat(rig.litMs()).isZero();
            }
        }
    }

    @Test
    void aRepeatedArmDoesNotArmAgainButARepeatedDisarmDisarms() {
        try (var rig = start(0)) {
            for (String id : List.of("a", "b")) {
                rig.call(Commands.arm(id, 1000));
                rig.call("disarm", "d");
                rig.call(Commands.arm(id, 1000));
                assertThat(rig.state()).isEqualTo("idle");
            }
        }
    }

    @Test
    void aCopyOfARunningCommandSharesItsOneReply() {
        try (var rig = start(0).armed()) {
            rig.send(Commands.stimulate("s", CELLS, 10));
            rig.send(Commands.stimulate("s", CELLS, 10));
            rig.pass(1000);
            assertThat(rig.replies.stream().map(reply -> reply.get("id").asString()))
                    .containsOnlyOnce("s");
            assertThat(rig.litMs()).isEqualTo(10);
        }
    }

    @Test
    void commandsThatACrashInterruptedAreReportedOnceAndNeverResumed() {
        ObjectNode command = Commands.stimulate("lit", CELLS, 10_000);
        try (var rig = start(0).armed()) {
            rig.send(command);
            rig.send(Commands.prepare("queued", CELLS));
            rig.pass(100);
        }
        try (var rig = start(1)) {
            assertThat(rig.replies.stream().map(reply -> reply.get("id").asString() + " " + outcome(reply)))
                    .containsExactly("lit failed interrupted", "queued failed interrupted");
            assertThat(rig.statuses.getLast().get("budget_left_mj").asDouble())
                    .as("all 100 mJ count")
                    .isLessThan(5900);
            rig.call(Commands.arm("again", 20_000));
            assertThat(outcome(rig.call(command))).isEqualTo("failed interrupted");
            assertThat(rig.litMs()).isZero();
        }
        try (var rig = start(2)) {
            assertThat(rig.replies).isEmpty();
        }
    }

    @Test
    void theRunningAverageSurvivesRestartsAndStillRunsOut() {
        double leftMj;
        try (var rig = start(0).armed()) {
            rig.call(Commands.stimulate("s", CELLS, 500).put("repeats", 4).put("rate_hz", 1));
            leftMj = rig.statuses.getLast().get("budget_left_mj").asDouble();
            assertThat(leftMj).isLessThan(5980);
        }
        Map<Double, Double> spentShare = new TreeMap<>(Map.of(-100.0, 1.0, 5.0, 1.0, 30.0, 1.0, 61.8, 0.5, 64.0, 0.0));
        spentShare.forEach((seconds, share) -> {
            try (var rig = start(seconds)) {
                assertThat(6000 - rig.statuses.getLast().get("budget_left_mj").asDouble())
                        .as("after %s s", seconds)
                        .isCloseTo(share * (6000 - leftMj), within(0.02));
            }
        });
    }

    @Test
    void transformsPushNoStimulusOutOfMemory() {
        try (var rig = new TestRig("").armed()) {
            ObjectNode command = Commands.stimulate("once", CELLS, 10);
            rig.call(command);
            for (int n = 0; n <= 2 * Ledger.REMEMBERED; n++) {
                rig.replies.clear();
                rig.send(Commands.of("t" + n, "transform"));
            }
            assertThat(rig.call("transform", "t" + (2 * Ledger.REMEMBERED - 10_000))
                            .has("repeat"))
                    .isTrue();
            assertThat(rig.call(command).has("repeat")).isTrue();
            assertThat(rig.litMs()).isEqualTo(10);
        }
    }

    @Test
    void aSecondControllerCannotHaveTheJournal() {
        try (var _ = start(0)) {
            assertThatThrownBy(() -> start(0)).hasMessageContaining("another controller is using the journal");
        }
    }

    @Test
    void theLedgerHoldsItsPromisedNumberOfIdsAtEveryMoment() {
        var ledger = new Ledger();
        for (int i = 0; i < 350_000; i++) {
            ledger.put("id" + i, new Ledger.Entry(i, i));
            int oldest = Math.max(0, i + 1 - Ledger.REMEMBERED);
            assertThat(ledger.find("id" + oldest)).contains(new Ledger.Entry(oldest, oldest));
        }
        assertThat(ledger.find("never")).isEmpty();
    }
}
