package org.holostim.controller.hardware;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.Inheritance;
import org.holostim.controller.journal.MemoryJournal;
import org.holostim.controller.loop.LiveLoop;
import org.holostim.controller.loop.Setup;
import org.holostim.controller.loop.TestRig;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Outbox;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Topics;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.Rack;
import org.holostim.controller.startup.WarmUp;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.hardware.Hardware;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Sequences through JNA into the slow stand-ins, judged by the stand-ins' own log. They assert order and truth, and never speed. */
class TimelineThroughDriversTest {
    private static final String SQUARE =
            "width_px = 1024\nheight_px = 1024\npupil_px = 128\nrefresh_hz = 1436\nsettle_ms = 0.8\npreloaded_frames = 752";
    private static final double SAMPLE_MS = 0.004;

    /** One flash, as the boards and the panel saw it. */
    private record Light(long nanos, long frame, long flipNanos, boolean shutterOpen) {}

    @TempDir
    Path folder;

    private final List<JsonNode> stimuli = new CopyOnWriteArrayList<>();
    private final BlockingQueue<JsonNode> replies = new LinkedBlockingQueue<>();
    private final Deque<AutoCloseable> opened = new ArrayDeque<>();
    private LiveLoop loop;
    private int commands;

    @BeforeEach
    void reset() throws IOException, InterruptedException {
        Mocks.reset("");
        WarmUp.kernel();
    }

    @AfterEach
    void close() throws Exception {
        Mocks.daq("mock_stall", "");
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
        Mocks.assertReleased();
    }

    private void start(boolean stored, String panelKeys) throws InterruptedException {
        RigFile file = Mocks.rig(
                "laser.sample_rate_hz = 250000\nlines.frame_clock = true\nsupervision.watchdog_ms = 5000\noptics.block_radius_um = 0\n"
                        + Mocks.meadowlark(
                                stored ? "1024" : "p2",
                                stored ? SQUARE : "pupil_px = 128",
                                (stored ? "abi = 'p4'\n" : "") + panelKeys)
                        + Mocks.daqmx(Mocks.WIRED + Mocks.FLIP_LINES));
        RigClock clock = RigClock.system();
        Hardware hardware = Rack.open(file, clock);
        opened.push(hardware);
        Solver solver = Backend.CPU.solver(file.rig());
        opened.push(solver);
        Outbox outbox = (topic, message) -> {
            if (topic == Topics.Out.REPLY) {
                replies.add(message);
            } else if (message.path("event").asString("").equals("stimulus")) {
                stimuli.add(message);
            }
        };
        loop = new LiveLoop(
                new Setup(
                        file.rig(),
                        hardware.devices(),
                        solver,
                        new MemoryJournal((_, _, _) -> {}),
                        Inheritance.none(),
                        outbox,
                        "test"),
                clock,
                _ -> {});
        opened.push(loop);
        call(Commands.arm("", 600_000));
        Mocks.daq("mock_log", folder.resolve("log").toString());
    }

    private void send(ObjectNode command) {
        loop.offer(command.put("id", "c" + ++commands).toString().getBytes(UTF_8), false);
    }

    private JsonNode reply() throws InterruptedException {
        return requireNonNull(replies.poll(60, TimeUnit.SECONDS), "no reply came");
    }

    private JsonNode call(ObjectNode command) throws InterruptedException {
        send(command);
        return reply();
    }

    private static List<Target> cells(int ensemble) {
        return List.of(new Target(30 + 9 * ensemble, 20, 0, 2));
    }

    private static ObjectNode sequence(int steps, double periodMs) {
        ObjectNode command = Commands.sequence(
                "",
                IntStream.range(0, steps)
                        .mapToObj(step -> Commands.step(cells(step % 3), 1))
                        .toList());
        IntStream.range(0, periodMs > 0 ? steps : 0)
                .forEach(step -> ((ObjectNode) command.get("steps").get(step)).put("at_ms", step * periodMs));
        return periodMs > 0 ? command : command.put("advance", "trigger");
    }

    private List<String[]> log(String... kinds) throws IOException {
        return Files.readAllLines(folder.resolve("log")).stream()
                .map(line -> line.split(" ", -1))
                .filter(words -> List.of(kinds).contains(words[0]))
                .toList();
    }

    private List<Long> times(String kind) throws IOException {
        return log(kind).stream().map(words -> Long.valueOf(words[1])).toList();
    }

    private List<Light> lights() throws IOException {
        return log("light").stream()
                .map(words -> new Light(
                        Long.parseLong(words[1]),
                        Long.parseLong(words[2]),
                        Long.parseLong(words[3]),
                        words[4].equals("1")))
                .toList();
    }

    /** A plain stimulus of each ensemble shows which frame is its own. */
    private List<Long> ownFrames() throws InterruptedException, IOException {
        for (int ensemble = 0; ensemble < 3; ensemble++) {
            assertThat(TestRig.outcome(call(Commands.stimulate("", cells(ensemble), 1))))
                    .isEqualTo("done");
        }
        List<Long> frames = lights().stream().map(Light::frame).toList();
        assertThat(frames).hasSize(3).doesNotHaveDuplicates();
        stimuli.clear();
        Mocks.daq("mock_log", folder.resolve("log").toString());
        return frames;
    }

    private void assertEachHadItsOwnFrame(List<Long> frames, int steps, double settleMs) throws IOException {
        List<Light> lights = lights();
        assertThat(lights)
                .hasSize(steps)
                .allMatch(Light::shutterOpen)
                .allMatch(light -> light.nanos() - light.flipNanos() >= 1e6 * settleMs - 2);
        assertThat(lights.stream().map(light -> frames.indexOf(light.frame())))
                .isEqualTo(IntStream.range(0, steps).mapToObj(step -> step % 3).toList());
        assertThat(times("ttl-high")).isEqualTo(times("light"));
        assertThat(times("ttl-low")).isEqualTo(times("dark"));
        assertThat(stimuli).hasSize(steps).allMatch(stimulus -> stimulus.has("imaging_frame"));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aPanelThatHoldsTheFramesIsSteppedByTheBoardToTheSample(int firstEdgeShows) throws Exception {
        Mocks.blink("1024", "mock_first_edge_shows", firstEdgeShows);
        start(true, "first_edge_shows = " + firstEdgeShows);
        List<Long> frames = ownFrames();
        int commits = Mocks.count("commits");
        assertThat(TestRig.outcome(call(sequence(60, 2)))).isEqualTo("done");
        assertEachHadItsOwnFrame(frames, 60, 0.8);
        List<Long> onsets = times("light");
        assertThat(IntStream.range(0, 60).mapToDouble(step -> (onsets.get(step) - onsets.getFirst()) / 1e6 - 2 * step))
                .allMatch(ms -> Math.abs(ms) < SAMPLE_MS);
        assertThat(times("open")).hasSize(1);
        assertThat(Mocks.count("commits")).as("tasks are committed ahead").isEqualTo(commits);
    }

    /** The call hangs for several steps, in the middle of the sequence. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "DAQmxWriteAnalogF64",
                "DAQmxWriteDigitalU32",
                "DAQmxGetWriteSpaceAvail",
                "DAQmxIsTaskDone",
                "DAQmxControlWatchdogTask"
            })
    void aStalledCallMakesStepsLateAndSaysSoButLightsNoOtherFrame(String function) throws Exception {
        start(false, "");
        List<Long> frames = ownFrames();
        send(sequence(30, 20));
        Mocks.await(() -> !stimuli.isEmpty());
        Mocks.daq("mock_stall", function);
        Mocks.await(() -> Mocks.count("stalled") == 1);
        Thread.sleep(90);
        Mocks.daq("mock_stall", "");
        JsonNode reply = reply();
        assertThat(TestRig.outcome(reply)).as(reply.toString()).isEqualTo("done");
        assertEachHadItsOwnFrame(frames, 30, 6.33);
        assertThat(reply.get("worst_late_ms").asDouble()).isGreaterThan(30);
        List<Long> onsets = times("light");
        for (int step = 0; step < 30; step++) {
            // A new stream is dated by the computer, to within a call.
            assertThat(stimuli.get(step).get("late_ms").asDouble())
                    .as("step " + step)
                    .isCloseTo((onsets.get(step) - onsets.getFirst()) / 1e6 - 20 * step, within(1.0));
        }
    }

    @Test
    void aStoredSequenceWhoseCableIsOffNeverOpensTheShutter() throws Exception {
        start(true, "first_edge_shows = 0");
        Mocks.set("slm_cable_cut", 0, 1);
        assertThat(call(sequence(6, 2)).at("/error/message").asString()).contains("signalled 0 flips for 1 edges");
        assertThat(log("open", "light")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLostEdgeFailsTheSequenceAndNoWrongLightIsCalledComplete(boolean stored) throws Exception {
        start(stored, "first_edge_shows = 0");
        List<Long> frames = ownFrames();
        send(sequence(300, 20));
        Mocks.await(() -> stimuli.size() >= 2);
        Mocks.set("slm_cable_cut", 0, 1);
        assertThat(TestRig.outcome(reply())).isEqualTo("failed device");
        List<Light> lights = lights();
        for (int step = 0; step < lights.size(); step++) {
            if (lights.get(step).shutterOpen()
                    && frames.indexOf(lights.get(step).frame()) != step % 3) {
                assertThat(stimuli.get(step).path("frame_in_doubt").asBoolean(false))
                        .as("step " + step)
                        .isTrue();
            }
        }
    }

    @Test
    void aStopWritesTheShutterFirstAndLeavesNoFrameWaiting() throws Exception {
        start(false, "");
        send(Commands.sequence("", List.of(Commands.step(cells(0), 60_000), Commands.step(cells(1), 1))));
        Mocks.await(() -> Mocks.modulatorVolts() > 0 && Mocks.get("ao", 1, 1) > 0);
        double laserShare = Math.pow(Math.sin(Math.PI / 4 * Mocks.modulatorVolts()), 2);
        assertThat(Mocks.get("ao", 1, 1)).as("the copy of the power").isCloseTo(5 * laserShare, within(1e-9));
        loop.halt(new Reason(Code.STOPPED, "by the test"));
        assertThat(TestRig.outcome(reply())).isEqualTo("failed stopped");
        assertThat(log("close", "dark").stream().map(words -> words[0])).containsExactly("close", "dark");
        Mocks.assertDark();
        assertThat(Mocks.get("ao", 1, 1)).isZero();
        assertThat((int) Mocks.get("lines", 1, 0) & 0x30)
                .as("the light's line is low, and the SLM's high")
                .isEqualTo(0x20);
        call(Commands.arm("", 600_000));
        assertThat(TestRig.outcome(call(sequence(4, 30)))).isEqualTo("done");
    }

    @Test
    void everyTriggerIsAStepsOwnOrIsCountedAsMissed() throws Exception {
        start(false, "");
        List<Long> frames = ownFrames();
        Mocks.set("trigger_hz", 0, 200);
        JsonNode reply = call(sequence(20, 0));
        assertEachHadItsOwnFrame(frames, 20, 6.33);
        List<Long> triggers = times("trigger");
        int first = triggers.indexOf(times("light").getFirst());
        List<Integer> edges = times("light").stream()
                .map(onset -> triggers.indexOf(onset) - first + 1)
                .toList();
        assertThat(triggers).containsAll(times("light"));
        for (int step = 0; step < 20; step++) {
            assertThat(stimuli.get(step).path("trigger_edge").asInt(edges.get(step)))
                    .isEqualTo(edges.get(step));
        }
        assertThat(reply.get("missed_triggers").asInt()).isPositive().isEqualTo(edges.getLast() - 20);
    }

    @Test
    void anAcquisitionsStartZeroesTheFrames() throws Exception {
        start(false, "");
        Thread.sleep(300);
        for (boolean byLine : List.of(true, false)) {
            long zeroedNanos = System.nanoTime();
            if (byLine) {
                Mocks.set("acquire", 0, 0);
            } else {
                call(Commands.of("", "zero_frames"));
            }
            call(Commands.stimulate("", cells(0), 1).put("repeats", 2).put("rate_hz", 10));
            JsonNode frames = stimuli.getLast().get("imaging_frames");
            assertThat(frames.get(0).asDouble()).isLessThanOrEqualTo(1 + 30e-9 * (System.nanoTime() - zeroedNanos) - 3);
            assertThat(frames.get(1).asInt() - frames.get(0).asInt()).isBetween(3, 4);
        }
    }
}
