package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.journal.Inheritance;
import org.holostim.controller.journal.Journal;
import org.holostim.controller.journal.JournalFolder;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.journal.MemoryJournal;
import org.holostim.controller.journal.ScanFiles;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Outbox;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.WarmUp;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.sim.devices.Exposure;
import org.holostim.sim.devices.Flash;
import org.holostim.sim.devices.SimulatedRig;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A controller on a small simulated rig and virtual time, with everything that leaves it kept for inspection. */
public final class TestRig implements AutoCloseable {
    public static final String SMALL =
            "slm = { width_px = 100, height_px = 96, pupil_px = 96 }\noptics = { block_radius_um = 0 }\n";
    public static final List<Target> CELLS =
            List.of(new Target(new SamplePoint(60, 20, 0), 6, "a"), new Target(new SamplePoint(-45, 80, 30), 4, "b"));
    public static final List<Target> OTHER_CELLS = List.of(new Target(new SamplePoint(-90, -70, 0), 5, "c"));

    public final RigFile rig;
    public final VirtualClock clock;
    public final SimulatedRig simulated;
    public final VirtualLoop loop;
    public final List<Flash> flashes = new ArrayList<>();
    public final List<ObjectNode> replies = new ArrayList<>();
    public final List<ObjectNode> events = new ArrayList<>();
    public final List<ObjectNode> statuses = new ArrayList<>();

    final FaultyDevices faults;
    final List<Kind> records = new ArrayList<>();
    Consumer<Exposure> sample = _ -> {};
    Optional<String> diskFailure = Optional.empty();
    Optional<Journal.Space> diskSpace = Optional.empty();

    private final Deque<AutoCloseable> resources = new ArrayDeque<>();
    private int ids;

    public TestRig(String toml) {
        this(toml, VirtualLoop.Pacing.INSTANT);
    }

    TestRig(String toml, Hindsight hindsight) {
        this(
                toml,
                VirtualLoop.Pacing.INSTANT,
                null,
                Instant.parse("2030-01-01T00:00:00Z"),
                0,
                Backend.CPU::solver,
                hindsight);
    }

    TestRig(String toml, VirtualLoop.Pacing pacing) {
        this(toml, pacing, Backend.CPU::solver);
    }

    TestRig(String toml, VirtualLoop.Pacing pacing, Function<Rig, Solver> solver) {
        this(toml, pacing, null, Instant.parse("2030-01-01T00:00:00Z"), 0, solver, Hindsight.NONE);
    }

    /** With a real journal, and ready for a restart: closing it is like a crash. */
    public TestRig(String toml, VirtualLoop.Pacing pacing, Path folder, Instant start, long fileBytes) {
        this(toml, pacing, folder, start, fileBytes, Backend.CPU::solver, Hindsight.NONE);
    }

    private TestRig(
            String toml,
            VirtualLoop.Pacing pacing,
            Path folder,
            Instant start,
            long fileBytes,
            Function<Rig, Solver> solverFor,
            Hindsight hindsight) {
        WarmUp.kernel();
        rig = RigFile.parse(toml.contains("pupil_px") ? toml : SMALL + toml, "test");
        clock = new VirtualClock(start);
        simulated = new SimulatedRig(rig.rig(), rig.truth(), clock, exposure -> {
            flashes.addAll(exposure.flashes());
            sample.accept(exposure);
        });
        faults = new FaultyDevices(simulated.devices());
        Solver solver = solverFor.apply(rig.rig());
        resources.push(solver);
        Journal journal = new MemoryJournal((_, _, _) -> {});
        Inheritance inheritance = Inheritance.none();
        if (folder != null) {
            JournalFolder locked = JournalFolder.lock(folder);
            resources.push(locked);
            try {
                JournalFolder.Session session = locked.begin(rig.rig().limits(), rig.settings(), clock, fileBytes);
                resources.push(session.writer());
                journal = session.writer();
                inheritance = session.inheritance();
            } catch (Problem e) {
                close();
                throw e;
            }
        }
        Outbox outbox = (topic, message) -> (switch (topic) {
                    case REPLY -> replies;
                    case EVENT -> events;
                    case STATUS -> statuses;
                })
                .add((ObjectNode) Json.MAPPER.readTree(message.toString()));
        loop = new VirtualLoop(
                new Setup(rig.rig(), faults.devices, solver, new Disk(journal), inheritance, outbox, "test"),
                clock,
                pacing,
                hindsight);
    }

    public String id() {
        return "c" + ++ids;
    }

    public void send(Object command) {
        loop.handle(Input.Message.of(command.toString()));
    }

    /** Sends a command and lets time pass until a reply comes. */
    public ObjectNode call(Object command) {
        int before = replies.size();
        send(command);
        while (replies.size() == before) {
            loop.turn(Nanos.NEVER);
        }
        return replies.getLast();
    }

    public ObjectNode call(String type, String id) {
        return call(Commands.of(id, type));
    }

    public TestRig armed() {
        assertThat(outcome(call(Commands.arm(id(), 86_400_000)))).isEqualTo("done");
        return this;
    }

    public ObjectNode stimulate(List<Target> targets, double durationMs) {
        return call(Commands.stimulate(id(), targets, durationMs));
    }

    public void pass(double millis) {
        loop.runUntil(clock.nowNanos() + Nanos.ofMillis(millis));
    }

    public void halt(Code code) {
        loop.handle(new Input.Halt(new Reason(code, "because of the test")));
    }

    public String state() {
        return statuses.getLast().get("state").asString();
    }

    public ObjectNode replyTo(String id) {
        return replies.stream()
                .filter(reply -> reply.path("id").asString("").equals(id))
                .reduce((_, last) -> last)
                .orElseThrow();
    }

    public List<ObjectNode> events(String name) {
        return events.stream()
                .filter(event -> event.get("event").asString().equals(name))
                .toList();
    }

    public double litMs() {
        simulated.report();
        return flashes.stream().mapToLong(Flash::nanos).sum() / 1e6;
    }

    /** Such as "done" or "refused limit". */
    public static String outcome(JsonNode reply) {
        return (reply.get("status").asString() + " " + reply.at("/error/code").asString("")).strip();
    }

    @Override
    public void close() {
        while (!resources.isEmpty()) {
            try {
                resources.pop().close();
            } catch (Exception e) {
                throw new IllegalStateException(e);
            }
        }
    }

    private final class Disk implements Journal {
        private final Journal journal;

        Disk(Journal journal) {
            this.journal = journal;
        }

        @Override
        public long append(Kind kind, long nanos, ObjectNode body) {
            records.add(kind);
            return journal.append(kind, nanos, body);
        }

        @Override
        public Optional<JsonNode> read(long position) {
            return journal.read(position);
        }

        @Override
        public void sync() {
            journal.sync();
        }

        @Override
        public Optional<String> failure() {
            return diskFailure.or(journal::failure);
        }

        @Override
        public Optional<ScanFiles> beginScan(long command, List<String> labels, int rows, double pointMs)
                throws IOException {
            return journal.beginScan(command, labels, rows, pointMs);
        }

        @Override
        public Optional<Space> space() {
            return diskSpace;
        }

        @Override
        public void retry() {
            journal.retry();
        }
    }
}
