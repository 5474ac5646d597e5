package org.holostim.twin.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.Inheritance;
import org.holostim.controller.journal.MemoryJournal;
import org.holostim.controller.json.Json;
import org.holostim.controller.loop.Input;
import org.holostim.controller.loop.Setup;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Outbox;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Topics;
import org.holostim.controller.script.Script;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.DemoSession;
import org.holostim.controller.startup.WarmUp;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.sim.devices.SimulatedRig;
import org.holostim.twin.bench.LongSession;
import org.holostim.twin.check.Evidence;
import org.holostim.twin.check.Findings;
import org.holostim.twin.check.StimulusCheck;
import org.holostim.twin.replay.Inspector;
import org.holostim.twin.replay.JournalReplay;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.node.ObjectNode;

class RecordingTest {
    private static final List<Target> CELLS =
            List.of(new Target(new SamplePoint(40, 20, 0), 6, "a"), new Target(new SamplePoint(-30, 35, 0), 9, "b"));

    @TempDir
    Path folder;

    private static Path fixture() throws Exception {
        return Path.of(RecordingTest.class.getResource("/journal-format-1").toURI());
    }

    /** Each stimulus alone must come out as it does in the whole session's replay. */
    private static void assertSameAsReplay(Path journal, Recording recording) {
        List<StimulusCheck> whole = new ArrayList<>();
        JournalReplay.run(journal, Optional.empty(), new Findings() {
            @Override
            public void stimulus(StimulusCheck check) {
                whole.add(check);
            }
        });
        assertThat(recording.stimuli()).hasSameSizeAs(whole).isNotEmpty();
        try (var inspector = new Inspector()) {
            for (Stimulus stimulus : recording.stimuli().reversed()) {
                StimulusCheck alone =
                        inspector.inspect(stimulus.details().episode(), _ -> {}).check();
                StimulusCheck expected = whole.get(stimulus.number() - 1);
                assertThat(List.of(alone.id(), alone.step(), alone.engine(), alone.passed()))
                        .isEqualTo(List.of(expected.id(), expected.step(), expected.engine(), true));
                if (stimulus.outcome() != Stimulus.Outcome.UNFINISHED) {
                    assertThat(alone.litMs())
                            .as(alone.id())
                            .isCloseTo(expected.litMs(), within(expected.cut() ? 2 : 1e-6));
                }
                for (int n = 0; n < expected.targets().size(); n++) {
                    assertThat(alone.targets()
                                    .get(n)
                                    .deliveredAt()
                                    .distanceUm(expected.targets().get(n).deliveredAt()))
                            .as(alone.id())
                            .isLessThan(0.05);
                    assertThat(alone.targets().get(n).deliveredMw())
                            .as(alone.id())
                            .isCloseTo(expected.targets().get(n).deliveredMw(), withinPercentage(1));
                }
            }
        }
    }

    @Test
    void everyKindOfStimulusCanBeReplayedAlone() throws IOException {
        WarmUp.pictures();
        List<String> lines = new ArrayList<>(List.of(Commands.of("t", "transform")
                .put("rotation_deg", 0.5)
                .put("shift_x_um", 2)
                .toString()));
        DemoSession.script(RigFile.reference()).forEach(action -> lines.add(((Script.Send) action).payload()));
        Path journal;
        try (Recording recording =
                Sources.open(Files.write(folder.resolve("demo.jsonl"), lines), Optional.empty(), _ -> {})) {
            assertThat(recording.stimuli().stream()
                            .map(stimulus -> stimulus.plan().engine())
                            .distinct())
                    .containsExactly("slm", "galvo", "aod", "scan");
            assertThat(recording.marks().stream().filter(Mark::isProblem))
                    .singleElement()
                    .satisfies(mark -> assertThat(mark.text()).contains("too-bright", "limit"));
            assertThat(recording.stimuli().stream().flatMap(stimulus -> stimulus.details().traces().stream()))
                    .singleElement()
                    .satisfies(traces -> assertThat(traces.cells()).hasSize(50));
            journal = recording.journal().orElseThrow();
            assertSameAsReplay(journal, recording);
        }
        assertThat(journal).doesNotExist();
    }

    @Test
    void aFormatOneJournalOpensWithItsCutsAndItsCrash() throws Exception {
        try (Recording recording = Sources.open(fixture(), Optional.empty(), _ -> {})) {
            assertThat(recording.stimuli().stream().skip(4).map(Stimulus::outcome))
                    .containsExactly(
                            Stimulus.Outcome.COMPLETE,
                            Stimulus.Outcome.CUT,
                            Stimulus.Outcome.CUT,
                            Stimulus.Outcome.UNFINISHED);
            assertThat(recording.marks())
                    .isSortedAccordingTo(Comparator.comparingLong(Mark::nanos))
                    .anyMatch(mark -> mark.kind() == Mark.Kind.HALT);
            assertSameAsReplay(fixture(), recording);
        }
    }

    @Test
    void theDoseIsTheControllersOwn() {
        try (var rig = new Broadcast("limits = {imaging_power_mw = 20, average_window_s = 2}")) {
            rig.run(Commands.stimulate("s", CELLS, 100).put("repeats", 5).put("rate_hz", 5));
            rig.listen();
            rig.run(Commands.stimulate("t", CELLS, 300));
            rig.loop.runUntil(rig.clock.nowNanos() + Nanos.ofMillis(5000));
            rig.run(Commands.stimulate("u", CELLS, 400));
            Recording live = rig.feed.recording();
            assertThat(live.averageMw(live.endNanos()))
                    .isCloseTo(rig.status.get("average_power_mw").asDouble(), within(0.01))
                    .isGreaterThan(22);
        }
    }

    @Test
    void aViewerJoinsInTheMiddleOfASequence() {
        try (var rig = new Broadcast("");
                var inspector = new Inspector()) {
            rig.send(Commands.sequence(
                    "q",
                    IntStream.range(0, 3)
                            .mapToObj(n -> Commands.step(CELLS.subList(0, 1 + n % 2), 50)
                                    .put("at_ms", 200 * n))
                            .toList()));
            rig.loop.runUntil(Nanos.ofMillis(30));
            rig.listen();
            rig.loop.runUntil(Nanos.ofMillis(440));
            assertThat(rig.feed.recording().stimuli())
                    .extracting(Stimulus::outcome)
                    .containsExactly(Stimulus.Outcome.COMPLETE, Stimulus.Outcome.UNFINISHED);

            rig.loop.handle(new Input.Halt(new Reason(Code.DEVICE, "broken")));
            rig.feed.take(Topics.Out.EVENT, Json.object().put("event", "plan"), rig.clock.nowNanos());
            Recording live = rig.feed.recording();
            assertThat(live.stimuli())
                    .extracting(stimulus -> inspector
                            .inspect(stimulus.details().episode(), _ -> {})
                            .check())
                    .extracting(
                            StimulusCheck::step,
                            StimulusCheck::cut,
                            StimulusCheck::passed,
                            check -> check.targets().size())
                    .containsExactly(tuple(1, false, true, 2), tuple(2, true, true, 1));
            assertThat(live.marks())
                    .extracting(Mark::kind)
                    .containsExactly(Mark.Kind.COMMAND, Mark.Kind.FAULT, Mark.Kind.REFUSAL, Mark.Kind.REFUSAL);
            assertThat(live.notes()).isEmpty();
            rig.feed.take(Topics.Out.STATUS, rig.status.put("rig_crc", "0"), rig.clock.nowNanos());
            assertThat(live.notes()).singleElement().asString().contains("another rig file");
        }
    }

    @Test
    void aJournalOfManyFilesOpensAndItsDamageIsNamed() throws IOException {
        LongSession.write(folder, RigFile.reference(), 5000);
        try (Recording recording = Sources.open(folder, Optional.empty(), _ -> {});
                var inspector = new Inspector()) {
            assertThat(recording.stimuli()).hasSize(5000);
            Inspector.Inspection last = inspector.inspect(
                    recording.numbered(5000).orElseThrow().details().episode(), _ -> {});
            assertThat(last.check().passed()).isTrue();
            assertThat(last.check()
                            .evidence(Evidence.Pattern.class)
                            .orElseThrow()
                            .frame()
                            .checksum())
                    .isEqualTo(recording
                            .numbered(5000)
                            .orElseThrow()
                            .details()
                            .episode()
                            .plan()
                            .get("frame_crc")
                            .asString());
        }
        assertThatThrownBy(() -> Sources.open(folder, Optional.empty(), _ -> {
                    throw new CancellationException();
                }))
                .isInstanceOf(CancellationException.class);

        Files.delete(folder.resolve("journal-000002.jsonl"));
        assertThatThrownBy(() -> Sources.open(folder, Optional.empty(), _ -> {}))
                .isInstanceOf(Problem.class)
                .hasMessageContaining("a file before it is missing");
        try (var file =
                new RandomAccessFile(folder.resolve("journal-000001.jsonl").toFile(), "rw")) {
            file.seek(100_000);
            file.write('~');
        }
        assertThatThrownBy(() -> Sources.open(folder, Optional.empty(), _ -> {}))
                .isInstanceOf(Problem.class)
                .hasMessageContaining("is damaged: its checksum");
    }

    /** An armed controller on virtual time, whose messages reach a feed once that listens. */
    private static final class Broadcast implements AutoCloseable {
        final VirtualClock clock = new VirtualClock(Instant.EPOCH);
        final LiveFeed feed;
        final VirtualLoop loop;
        private final Solver solver;
        ObjectNode status;
        private boolean listening;
        private int replies;

        Broadcast(String toml) {
            RigFile rig = RigFile.parse(toml, "test");
            feed = new LiveFeed("live", rig, clock);
            solver = Backend.CPU.solver(rig.rig());
            Outbox outbox = (topic, message) -> {
                replies += topic == Topics.Out.REPLY ? 1 : 0;
                status = topic == Topics.Out.STATUS ? message : status;
                if (listening) {
                    feed.take(topic, Json.MAPPER.readTree(Json.text(message)), clock.nowNanos());
                }
            };
            Devices devices = new SimulatedRig(rig.rig(), rig.truth(), clock, _ -> {}).devices();
            loop = new VirtualLoop(
                    new Setup(
                            rig.rig(),
                            devices,
                            solver,
                            new MemoryJournal((_, _, _) -> {}),
                            Inheritance.none(),
                            outbox,
                            "test"),
                    clock,
                    VirtualLoop.Pacing.INSTANT);
            send(Commands.arm("arm", 60_000));
        }

        void listen() {
            listening = true;
        }

        void send(ObjectNode command) {
            loop.handle(Input.Message.of(command.toString()));
        }

        void run(ObjectNode command) {
            int before = replies;
            send(command);
            while (replies == before) {
                loop.turn(Nanos.NEVER);
            }
        }

        @Override
        public void close() {
            solver.close();
        }
    }
}
