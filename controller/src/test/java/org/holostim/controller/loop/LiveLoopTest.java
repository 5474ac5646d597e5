package org.holostim.controller.loop;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.holostim.controller.loop.TestRig.*;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.Inheritance;
import org.holostim.controller.journal.MemoryJournal;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.WarmUp;
import org.holostim.drivers.clock.RigClock;
import org.holostim.sim.devices.SimulatedRig;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

/** What only real threads can show. Time limits here are only against hanging. */
@Timeout(60)
class LiveLoopTest {
    private final RigFile rig =
            RigFile.parse(SMALL + "supervision = { device_timeout_ms = 2000, watchdog_ms = 10000 }", "test");
    private final RigClock clock = RigClock.system();
    private final AtomicLong litNanos = new AtomicLong();
    private final SimulatedRig simulated = new SimulatedRig(
            rig.rig(),
            rig.truth(),
            clock,
            exposure -> exposure.flashes().forEach(flash -> litNanos.addAndGet(flash.nanos())));
    private final FaultyDevices faults = new FaultyDevices(simulated.devices());
    private final Solver solver = Backend.CPU.solver(rig.rig());
    private final List<ObjectNode> replies = Collections.synchronizedList(new ArrayList<>());
    private final AtomicReference<ObjectNode> status = new AtomicReference<>();
    private final LiveLoop loop = new LiveLoop(
            new Setup(
                    rig.rig(),
                    faults.devices,
                    solver,
                    new MemoryJournal((_, _, _) -> {}),
                    Inheritance.none(),
                    (topic, message) -> {
                        switch (topic) {
                            case REPLY -> replies.add(message);
                            case STATUS -> status.set(message);
                            case EVENT -> {}
                        }
                    },
                    "test"),
            clock,
            _ -> {});

    /** On a busy machine, a cold kernel would run out of a solve's budget. */
    @BeforeAll
    static void warmUp() {
        WarmUp.kernel();
    }

    @AfterEach
    void close() {
        loop.close();
        solver.close();
    }

    private void send(Object command) {
        loop.offer(command.toString().getBytes(UTF_8), false);
    }

    private static void await(BooleanSupplier condition) throws InterruptedException {
        while (!condition.getAsBoolean()) {
            Thread.sleep(2);
        }
    }

    private List<String> outcomes(int count) throws InterruptedException {
        await(() -> replies.size() >= count);
        return List.copyOf(replies).stream().map(TestRig::outcome).toList();
    }

    private void light() throws InterruptedException {
        send(Commands.arm("a", 60_000));
        send(Commands.stimulate("lit", CELLS, 40_000));
        await(() -> simulated.isLit() || replies.size() > 1);
        assertThat(List.copyOf(replies)).hasSize(1);
    }

    /** Holds the deciding thread inside a device call until the result is released. */
    private Semaphore hang(String call) {
        var entered = new Semaphore(0);
        var release = new Semaphore(0);
        faults.before.put(call, () -> {
            faults.before.clear();
            entered.release();
            release.acquireUninterruptibly();
        });
        entered.acquireUninterruptibly();
        return release;
    }

    @Test
    void stopIsDarkBeforeItReturnsAndOvertakesAllThatWaits() throws InterruptedException {
        light();
        Semaphore stuck = hang("playback");
        send(Commands.arm("sent before the stop", 60_000));
        send(Commands.stimulate("also", CELLS, 10));
        loop.halt(new Reason(Code.STOPPED, "test"));
        assertThat(simulated.isLit()).isFalse();
        stuck.release();
        assertThat(outcomes(4)).containsExactly("done", "failed stopped", "refused stopped", "refused stopped");
        assertThat(status.get().get("state").asString()).isEqualTo("idle");
        send(Commands.arm("after", 60_000));
        send(Commands.stimulate("again", CELLS, 1));
        assertThat(outcomes(6)).endsWith("done", "done");
    }

    @ParameterizedTest
    @ValueSource(strings = {"open", "play"})
    void aStopThatRacesTheStartOfLightWins(String call) throws InterruptedException {
        faults.before.put(call, () -> loop.halt(new Reason(Code.STOPPED, "test")));
        send(Commands.arm("a", 60_000));
        send(Commands.stimulate("s", CELLS, 40_000));
        assertThat(outcomes(2)).containsExactly("done", "failed stopped");
        assertThat(simulated.devices().modulator().playback().active()).isFalse();
        assertThat(simulated.devices().shutter().feed()).isFalse();
    }

    @Test
    void aDeviceCallThatHangsEndsDarkAndInAFault() throws InterruptedException {
        light();
        Semaphore stuck = hang("playback");
        await(() -> status.get().get("state").asString().equals("fault"));
        assertThat(simulated.isLit()).isFalse();
        stuck.release();
        assertThat(outcomes(2)).endsWith("failed device");
    }

    @Test
    void theInterlockIsNoticedWithNoMessageArriving() throws InterruptedException {
        light();
        simulated.setInterlockClosed(false);
        assertThat(outcomes(2)).endsWith("failed interlock");
        assertThat(simulated.isLit()).isFalse();
    }

    @Test
    void theDoorCutsTheLightWhileTheDecidingThreadIsBusyAndLatchesThoughItClosesAgain() throws InterruptedException {
        light();
        Semaphore stuck = hang("playback");
        simulated.setInterlockClosed(false);
        await(() -> !simulated.isLit());
        simulated.setInterlockClosed(true);
        stuck.release();
        // Had the light waited for the supervisor, the reason would be the device's.
        assertThat(outcomes(2)).endsWith("failed interlock");
        send(Commands.of("r", "reset"));
        send(Commands.arm("again", 60_000));
        send(Commands.stimulate("on", CELLS, 1));
        assertThat(outcomes(5)).endsWith("done", "done", "done");
    }

    @Test
    void aLargeCommandIsPlannedWhileOthersAreAnswered() throws InterruptedException {
        light();
        List<ObjectNode> steps = new ArrayList<>(Collections.nCopies(
                5000,
                Commands.step(List.of(new Target(60, 20, 0, 1), new Target(-300, 80, 0, 1)), 0.1)
                        .put("engine", "galvo")));
        steps.add(Commands.step(CELLS, 1).put("at_ms", 1));
        // Both wait for the deciding thread, which then takes the heartbeat straight after it has handed the sequence
        // on.
        Semaphore stuck = hang("playback");
        send(Commands.sequence("large", steps));
        send(Commands.of("h", "heartbeat"));
        stuck.release();
        assertThat(outcomes(3)).containsExactly("done", "done", "refused out_of_range");
        assertThat(simulated.isLit()).isTrue();
    }

    @Test
    void aCommandThatAStopOvertookOnTheWayDoesNotAct() throws InterruptedException {
        loop.offer(Commands.arm("a", 60_000).toString().getBytes(UTF_8), false, true);
        assertThat(outcomes(1)).containsExactly("refused stopped");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
  {"type": "stop"}                                 | failed stopped
  {"id": "s", "type": "stop", "reason": "drift"}   | failed stopped
  {"type": "Disarm", "id": 7                       | failed disarmed
            {"id": "s", "id": "s", "type": "stop"}           | failed stopped
            [{"type": "stop"}]                               | failed stopped
            {'id': 's', 'TYPE': 'stop'}                      | failed stopped
  """)
    void aStopThatIsMalformedStillGoesDark(String command, String outcome) throws InterruptedException {
        light();
        send(command);
        assertThat(outcomes(3)).containsExactly("done", outcome, "refused malformed");
        assertThat(simulated.isLit()).isFalse();
    }

    @Test
    void aStopIsFoundAtTheEndOfALongMessageButNotInALabel() throws InterruptedException {
        light();
        String padding = "x".repeat(100_000);
        send(Json.object()
                .put("note", "\"type\": \"stop\" type='stop'" + padding)
                .put("id", "h")
                .put("type", "heartbeat"));
        assertThat(outcomes(2)).endsWith("refused malformed");
        assertThat(simulated.isLit()).isTrue();
        send(Json.object().put("note", padding).put("type", "stop"));
        assertThat(simulated.isLit()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"stop", "disarm"})
    void aStopCommandBehindABacklogIsDarkAtOnceAndNothingBeforeItIsLit(String type) throws InterruptedException {
        light();
        Semaphore stuck = hang("playback");
        IntStream.range(0, 500).forEach(i -> send(Commands.of("h" + i, "heartbeat")));
        send(Commands.arm("sent before", 60_000));
        send(Commands.stimulate("too", CELLS, 300));
        IntStream.range(0, 500).forEach(i -> send(Commands.of("i" + i, "heartbeat")));
        send(Commands.of("s", type));
        assertThat(simulated.isLit()).isFalse();
        var opened = new AtomicBoolean();
        faults.before.put("open", () -> opened.set(true));
        stuck.release();
        assertThat(outcomes(1005)).containsOnlyOnce("refused stopped").endsWith("done");
        assertThat(opened).isFalse();
        assertThat(status.get().get("state").asString()).isEqualTo("idle");
        send(Commands.arm("after", 60_000));
        send(Commands.stimulate("again", CELLS, 1));
        assertThat(outcomes(1007)).endsWith("done", "done");
    }

    @Test
    void theLitTimeEndsAtTheCutAndNotWhenTheDecidingThreadHearsOfIt() throws InterruptedException {
        light();
        Semaphore stuck = hang("playback");
        loop.halt(new Reason(Code.STOPPED, "test"));
        Thread.sleep(300);
        stuck.release();
        outcomes(2);
        simulated.report();
        assertThat(replies.getLast().get("lit_ms").asDouble()).isCloseTo(litNanos.get() / 1e6, within(100.0));
    }

    @Test
    void aShutterThatHangsStillHasTheModulatorCut() throws InterruptedException {
        light();
        var release = new CountDownLatch(1);
        faults.before.put("close", () -> {
            while (release.getCount() > 0) {
                LockSupport.parkNanos(1_000_000);
            }
        });
        Thread stopper = Thread.ofPlatform().start(() -> loop.halt(new Reason(Code.STOPPED, "test")));
        await(() -> !simulated.devices().modulator().playback().active());
        assertThat(stopper.isAlive()).isTrue();
        release.countDown();
        assertThat(outcomes(2)).endsWith("failed stopped");
    }

    @Test
    void aCopyOfAStimulusThatHasFiredIsNeverRefusedAsBusy() throws InterruptedException {
        ObjectNode command = Commands.stimulate("fired", CELLS, 1);
        send(Commands.arm("a", 60_000));
        send(command);
        outcomes(2);
        Semaphore stuck = hang("isClosed");
        IntStream.range(0, 20_100).forEach(i -> send(Commands.of("h" + i, "heartbeat")));
        send(command);
        stuck.release();
        assertThat(outcomes(20_103)).endsWith("refused busy", "done");
        assertThat(replies.getLast().get("repeat").asBoolean()).isTrue();
    }

    @Test
    void aStopCommandThatAFloodTurnsAwayStillGoesDark() throws InterruptedException {
        light();
        Semaphore stuck = hang("playback");
        IntStream.range(0, 20_100).forEach(i -> send(Commands.of("h" + i, "heartbeat")));
        send(Commands.of("s", "stop"));
        assertThat(simulated.isLit()).isFalse();
        stuck.release();
        assertThat(outcomes(20_103)).contains("failed stopped");
    }

    @Test
    void aFloodIsRefusedWithOneReplyEach() throws InterruptedException {
        Semaphore stuck = hang("isClosed");
        IntStream.range(0, 22_000).forEach(i -> send(Commands.of("h" + i, "heartbeat")));
        stuck.release();
        assertThat(outcomes(22_000))
                .containsOnly("done", "refused busy")
                .filteredOn("done"::equals)
                .hasSize(20_000);
        assertThat(replies.stream().map(reply -> reply.get("id").asString())).doesNotHaveDuplicates();
    }

    @Test
    void closingGoesDarkAndAnswersWhatWasRunning() throws InterruptedException {
        light();
        loop.close();
        assertThat(simulated.isLit()).isFalse();
        assertThat(replies.stream().map(TestRig::outcome)).containsExactly("done", "failed shutdown");
    }
}
