package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.controller.loop.TestRig.*;

import java.util.Optional;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.clock.Nanos;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GoingDarkTest {
    private static TestRig lit(String toml) {
        var rig = new TestRig(toml).armed();
        rig.send(Commands.stimulate("lit", CELLS, 10_000));
        rig.send(Commands.stimulate("queued", OTHER_CELLS, 10));
        rig.pass(50);
        assertThat(rig.simulated.isLit()).isTrue();
        return rig;
    }

    @ParameterizedTest
    @CsvSource({
        "stop,stopped,idle",
        "stop command,stopped,idle",
        "disarm,disarmed,idle",
        "lease,lease_lapsed,idle",
        "link,link_lost,idle",
        "shutdown,shutdown,idle",
        "interlock,interlock,fault",
        "playback,device,fault",
        "feed,device,fault",
        "isClosed,device,fault",
        "disk,journal,fault",
        "bug,internal,fault",
        "modulator dies,device,fault"
    })
    void eachCauseCutsTheLightEmptiesTheQueueAndSaysWhy(String cause, String code, String state) {
        try (var rig = lit("")) {
            switch (cause) {
                case "stop" -> rig.halt(Code.STOPPED);
                case "stop command" -> rig.call("stop", "x");
                case "disarm" -> rig.call("disarm", "x");
                case "lease" -> rig.call(Commands.arm("x", 1));
                case "link" -> rig.halt(Code.LINK_LOST);
                case "shutdown" -> rig.halt(Code.SHUTDOWN);
                case "interlock" -> rig.simulated.setInterlockClosed(false);
                case "disk" -> rig.diskFailure = Optional.of("no space left on device");
                case "bug" ->
                    rig.faults.before.put("playback", () -> {
                        throw new ArithmeticException();
                    });
                case "modulator dies" -> rig.simulated.devices().modulator().cut();
                default -> rig.faults.failing.add(cause);
            }
            rig.pass(1);
            assertThat(rig.simulated.isLit()).isFalse();
            assertThat(rig.simulated.devices().shutter().feed())
                    .as("shutter open")
                    .isFalse();
            assertThat(rig.simulated.devices().modulator().playback().active()).isFalse();
            assertThat(outcome(rig.replyTo("lit"))).isEqualTo("failed " + code);
            assertThat(outcome(rig.replyTo("queued"))).isEqualTo("refused " + code);
            assertThat(rig.state()).isEqualTo(state);
            assertThat(rig.statuses.getLast().at("/reason/code").asString()).isEqualTo(code);
            rig.pass(20_000);
            assertThat(rig.events(state.equals("fault") ? "fault" : "halt")).hasSize(1);
            assertThat(rig.litMs()).isLessThan(46);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"cut", "close"})
    void whenOneDeviceWillNotGoDarkTheOtherStillDoesAndItIsAFault(String call) {
        try (var rig = lit("")) {
            rig.faults.failing.add(call);
            rig.halt(Code.STOPPED);
            assertThat(rig.simulated.isLit()).isFalse();
            assertThat(outcome(rig.call("reset", "r1"))).isEqualTo("refused device");
            rig.faults.failing.clear();
            assertThat(outcome(rig.call("reset", "r2"))).isEqualTo("done");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"show", "open", "play"})
    void aDeviceThatFailsOnTheWayToLightMakesNone(String call) {
        try (var rig = new TestRig("").armed()) {
            rig.faults.failing.add(call);
            assertThat(outcome(rig.stimulate(CELLS, 10))).isEqualTo("failed device");
            rig.pass(1000);
            assertThat(rig.litMs()).isZero();
        }
    }

    @Test
    void aFaultHoldsUntilItsCauseHasGoneAndItIsReset() {
        try (var rig = lit("")) {
            rig.simulated.setInterlockClosed(false);
            assertThat(outcome(rig.call("reset", "r1"))).isEqualTo("refused interlock");
            rig.simulated.setInterlockClosed(true);
            rig.halt(Code.STOPPED);
            assertThat(outcome(rig.call(Commands.arm("a", 1000)))).isEqualTo("refused fault");
            assertThat(rig.statuses.getLast().at("/reason/code").asString()).isEqualTo("interlock");
            assertThat(rig.call("reset", "r2").get("state").asString()).isEqualTo("idle");
            assertThat(outcome(rig.armed().stimulate(CELLS, 1))).isEqualTo("done");
        }
    }

    @Test
    void anOpenDoorOnAnIdleRigIsNoFaultButPreventsArming() {
        try (var rig = new TestRig("")) {
            rig.simulated.setInterlockClosed(false);
            assertThat(outcome(rig.call(Commands.arm("a", 1000)))).isEqualTo("refused interlock");
            assertThat(rig.state()).isEqualTo("idle");
        }
    }

    @Test
    void acceptedCommandsRenewTheLeaseAndRefusedOnesDoNot() {
        try (var rig = new TestRig("")) {
            rig.call(Commands.arm("a", 100));
            for (int i = 0; i < 3; i++) {
                rig.pass(99);
                assertThat(rig.call("heartbeat", "always the same").get("state").asString())
                        .isEqualTo("armed");
            }
            rig.pass(99);
            rig.call("nonsense", "n");
            rig.pass(1);
            assertThat(rig.call("heartbeat", "late").get("state").asString()).isEqualTo("idle");
        }
    }

    @Test
    void aFrozenControllerGoesDarkByTheWatchdogAndKnowsItAfterwards() {
        try (var rig = lit("")) {
            rig.clock.advanceTo(Nanos.ofMillis(5000));
            assertThat(rig.simulated.isLit()).isFalse();
            rig.pass(1);
            assertThat(rig.flashes.getLast().endNanos()).isEqualTo(Nanos.ofMillis(550));
            assertThat(outcome(rig.replyTo("lit"))).isEqualTo("failed watchdog");
            assertThat(rig.replyTo("lit").get("lit_ms").asDouble()).isEqualTo(rig.litMs());
        }
    }

    @Test
    void aHungSolverIsAFaultThatCannotBeResetUntilItReturns() {
        try (var rig = new TestRig("", VirtualLoop.Pacing.MANUAL).armed()) {
            assertThat(outcome(rig.stimulate(CELLS, 10))).isEqualTo("failed solver");
            assertThat(rig.clock.nowNanos()).isEqualTo(Nanos.ofMillis(12_000));
            assertThat(outcome(rig.call("reset", "r1"))).isEqualTo("refused solver");
            rig.loop.finishSolve(Budget.UNLIMITED);
            assertThat(outcome(rig.call("reset", "r2"))).isEqualTo("done");
            assertThat(rig.faults.frames).isZero();
        }
    }

    @Test
    void thereIsNoLightUntilItsPlanIsOnTheDisk() {
        try (var rig = new TestRig("", VirtualLoop.Pacing.MANUAL).armed()) {
            rig.send(Commands.stimulate("s", CELLS, 10));
            rig.loop.finishSolve(Budget.UNLIMITED);
            rig.pass(10_000);
            rig.loop.finishSecuring();
            rig.pass(1000);
            assertThat(outcome(rig.replyTo("s"))).isEqualTo("failed journal");
            assertThat(rig.litMs()).isZero();
        }
    }

    @Test
    void aSolveThatWasStoppedIsNeverPlayedOrPassedOnToTheNextCommand() {
        try (var rig = new TestRig("", VirtualLoop.Pacing.MANUAL).armed()) {
            rig.send(Commands.stimulate("old", CELLS, 10));
            rig.halt(Code.STOPPED);
            rig.armed().send(Commands.stimulate("new", CELLS, 3));
            rig.loop.finishSolve(Budget.ofSteps(0));
            assertThat(rig.faults.frames).isZero();
            rig.loop.finishSolve(Budget.UNLIMITED);
            rig.loop.finishSecuring();
            rig.pass(100);
            assertThat(rig.replyTo("new").get("ending").asString()).isEqualTo("complete");
            assertThat(rig.litMs()).isEqualTo(3);
        }
    }
}
