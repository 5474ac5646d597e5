package org.holostim.twin.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.journal.JournalFolder;
import org.holostim.controller.journal.JournalWriter;
import org.holostim.controller.json.Json;
import org.holostim.controller.loop.Input;
import org.holostim.controller.loop.Setup;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Outbox;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Topics;
import org.holostim.controller.startup.Backend;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.sim.devices.SimulatedRig;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Today's controller with a real journal folder, on virtual time so that no verdict depends on the machine's speed. */
final class VirtualSession implements AutoCloseable {
    /** How long the recording went on listening after each reply, which is enough for a status. */
    private static final long PAUSE_NANOS = Nanos.ofMillis(1300);

    private static final long LONGEST_COMMAND_NANOS = Nanos.ofMillis(60_000);

    final Topics topics;
    private final VirtualClock clock;
    private final Solver solver;
    private final JournalFolder folder;
    private final JournalWriter writer;
    private final VirtualLoop loop;
    private ObjectNode published = Json.object();
    private int exposures;

    VirtualSession(RigFile rig, Path journal, Instant start) {
        topics = new Topics(rig.rig().name());
        clock = new VirtualClock(start);
        solver = Backend.CPU.solver(rig.rig());
        folder = JournalFolder.lock(journal);
        JournalFolder.Session session =
                folder.begin(rig.rig().limits(), rig.settings(), clock, JournalWriter.FILE_BYTES);
        writer = session.writer();
        var simulated = new SimulatedRig(rig.rig(), rig.truth(), clock, _ -> exposures++);
        // Through its text, as a client gets it.
        Outbox outbox = (topic, message) ->
                published.withArrayProperty(topics.of(topic)).add(Json.MAPPER.readTree(Json.text(message)));
        loop = new VirtualLoop(
                new Setup(rig.rig(), simulated.devices(), solver, writer, session.inheritance(), outbox, session.id()),
                clock,
                VirtualLoop.Pacing.INSTANT);
    }

    /** Returns the messages that follow, as a list for each topic. */
    JsonNode send(String topic, String payload) {
        published = Json.object();
        if (topic.equals(topics.stop())) {
            loop.handle(new Input.Halt(new Reason(Code.STOPPED, "a message came on the stop topic")));
        } else {
            assertThat(topic).isEqualTo(topics.command());
            loop.handle(Input.Message.of(payload));
            long deadlineNanos = clock.nowNanos() + LONGEST_COMMAND_NANOS;
            while (!published.has(topics.of(Topics.Out.REPLY)) && clock.nowNanos() < deadlineNanos) {
                loop.turn(deadlineNanos);
            }
        }
        loop.runUntil(clock.nowNanos() + PAUSE_NANOS);
        return published;
    }

    int exposures() {
        return exposures;
    }

    @Override
    public void close() throws IOException {
        try (folder;
                writer;
                solver) {
            loop.handle(new Input.Halt(new Reason(Code.SHUTDOWN, "the test has ended")));
        }
    }
}
