package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What may happen between a command's arrival and the end of its planning on another thread. */
class PlanningTest {
    private final TestRig rig = new TestRig("", new Hindsight(false, true, _ -> false));

    @AfterEach
    void close() {
        rig.close();
    }

    @ParameterizedTest
    @CsvSource({"5, armed", "500, idle"})
    void onlyACommandThatIsAcceptedRenewsTheLease(double mw, String state) {
        rig.call(Commands.arm("arm", 100));
        rig.pass(90);
        rig.send(Commands.stimulate("s", List.of(new Target(40, 20, 0, mw)), 1));
        rig.pass(30);
        assertThat(rig.state()).isEqualTo("armed");
        rig.loop.finishPlanning(2);
        rig.pass(30);
        assertThat(rig.state()).isEqualTo(state);
        rig.pass(41);
        assertThat(rig.state()).isEqualTo("idle");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aStopAtAnyStageLeavesNoLight(int piecesDone) {
        rig.armed().send(Commands.stimulate("s", TestRig.CELLS, 1));
        for (int piece = 0; piece < piecesDone; piece++) {
            rig.loop.finishPlanning(2);
            rig.pass(1);
        }
        rig.halt(Code.STOPPED);
        rig.armed().loop.finishPlanning(2);
        rig.pass(100);
        assertThat(rig.replyTo("s").at("/error/code").asString()).isEqualTo("stopped");
        assertThat(rig.litMs()).isZero();
    }

    @Test
    void planningThatNeverEndsIsAFault() {
        assertThat(TestRig.outcome(rig.armed().stimulate(TestRig.CELLS, 1))).isEqualTo("refused solver");
        assertThat(rig.state()).isEqualTo("fault");
    }
}
