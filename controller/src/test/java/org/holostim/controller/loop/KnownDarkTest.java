package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.controller.loop.TestRig.CELLS;
import static org.holostim.controller.loop.TestRig.outcome;

import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Refusal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The status calls the rig dark only when that is known. */
class KnownDarkTest {
    private static boolean lightOn(TestRig rig) {
        return rig.statuses.getLast().get("light_on").asBoolean();
    }

    @ParameterizedTest
    @ValueSource(strings = {"close", "cut"})
    void aFailedCutIsNotCalledDarkAndIsTriedAgain(String call) {
        try (var rig = new TestRig("supervision.watchdog_ms = 10000").armed()) {
            rig.send(Commands.stimulate("s", CELLS, 20_000));
            rig.pass(100);
            rig.faults.failing.add(call);
            rig.halt(Code.STOPPED);
            rig.pass(1500);
            assertThat(lightOn(rig)).isTrue();
            rig.faults.failing.clear();
            rig.pass(60);
            assertThat(lightOn(rig)).isFalse();
            assertThat(rig.simulated.devices().shutter().feed()).isFalse();
            assertThat(rig.simulated.devices().modulator().playback().active()).isFalse();
            assertThat(rig.state()).isEqualTo("fault");
        }
    }

    @Test
    void aSwitchThatCannotBeReadLeavesTheLightUnknown() {
        try (var rig = new TestRig("").armed()) {
            rig.faults.failing.add("isSeenOpen");
            rig.pass(1500);
            assertThat(lightOn(rig)).isTrue();
            assertThat(outcome(rig.call("reset", rig.id()))).isEqualTo("refused device");
            rig.faults.failing.clear();
            assertThat(outcome(rig.call("reset", rig.id()))).isEqualTo("done");
            assertThat(lightOn(rig)).isFalse();
        }
    }

    @Test
    void aRefusalUnderLightGoesDark() {
        try (var rig = new TestRig("").armed()) {
            rig.send(Commands.stimulate("s", CELLS, 20_000));
            rig.pass(100);
            rig.faults.before.put("feed", () -> {
                rig.faults.before.clear();
                throw new Refusal(Code.LIMIT, "too late to refuse");
            });
            rig.pass(200);
            assertThat(outcome(rig.replyTo("s"))).isEqualTo("failed limit");
            assertThat(rig.simulated.isLit()).isFalse();
        }
    }
}
