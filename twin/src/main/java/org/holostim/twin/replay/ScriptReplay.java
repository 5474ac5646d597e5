package org.holostim.twin.replay;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.journal.Inheritance;
import org.holostim.controller.journal.Journal;
import org.holostim.controller.journal.JournalFolder;
import org.holostim.controller.journal.JournalWriter;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.journal.MemoryJournal;
import org.holostim.controller.loop.Input;
import org.holostim.controller.loop.Setup;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.mqtt.ScriptSender;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Outbox;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.protocol.Topics;
import org.holostim.controller.script.Script;
import org.holostim.controller.startup.Backend;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.device.Devices;
import org.holostim.sim.devices.Exposure;
import org.holostim.sim.devices.SimulatedRig;
import org.holostim.twin.check.Findings;
import org.holostim.twin.internal.timing.Punctuality;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Plays a script as {@code holostim send} would: each command after the last one's reply, with the lease kept alive. */
public final class ScriptReplay {
    private final Findings findings;
    private final VirtualClock clock;
    private @Nullable JsonNode reply;
    private String awaitedId = "";
    private String arm = "{}";
    private long heartbeatNanos = Nanos.NEVER;
    private long sentNanos;
    private double share;

    private ScriptReplay(Instant start, Findings findings) {
        this.findings = findings;
        clock = new VirtualClock(start);
    }

    /** With all of its light checked. */
    public static void run(List<Script.Action> script, RigFile rig, Instant start, Findings findings) {
        var replay = new ScriptReplay(start, findings);
        try (Solver solver = Backend.CPU.solver(rig.rig());
                var bench = new Bench(
                        rig,
                        rig,
                        solver,
                        replay.clock,
                        Inheritance.none(),
                        VirtualLoop.Pacing.INSTANT,
                        Hindsight.NONE,
                        findings,
                        (kind, _, body) -> replay.take(kind, body))) {
            replay.play(script, bench.loop);
        }
    }

    /** With no optics, into the journal that the rig would have written. */
    public static void rehearse(
            List<Script.Action> script, RigFile rig, Instant start, Path folder, DoubleConsumer progress) {
        var replay = new ScriptReplay(start, new Findings() {
            @Override
            public void progress(double done) {
                progress.accept(done);
            }
        });
        try (Solver solver = Backend.CPU.solver(rig.rig());
                var journal = JournalFolder.lock(folder)) {
            JournalFolder.Session session =
                    journal.begin(rig.rig().limits(), rig.settings(), replay.clock, JournalWriter.FILE_BYTES);
            try (JournalWriter writer = session.writer()) {
                VirtualLoop loop = replay.loop(rig, solver, writer, session.id(), _ -> {});
                replay.play(script, loop);
                loop.handle(new Input.Halt(new Reason(Code.SHUTDOWN, "the script has ended")));
            }
        } catch (IOException e) {
            throw Problem.with("cannot write in " + folder, e);
        }
    }

    /** With its light handed over as it is, to someone who is told nothing else. */
    public static void shine(
            List<Script.Action> script, RigFile rig, Consumer<Exposure> light, Consumer<JsonNode> refusals) {
        var replay = new ScriptReplay(Instant.EPOCH, new Findings() {
            @Override
            public void notDone(JsonNode answer) {
                refusals.accept(answer);
            }
        });
        try (Solver solver = Backend.CPU.solver(rig.rig())) {
            replay.play(script, replay.loop(rig, solver, new MemoryJournal((_, _, _) -> {}), "camera", light));
        }
    }

    private VirtualLoop loop(RigFile rig, Solver solver, Journal journal, String session, Consumer<Exposure> light) {
        Outbox replies = (topic, message) -> {
            if (topic == Topics.Out.REPLY) {
                answered(message);
            }
        };
        Devices devices = new SimulatedRig(rig.rig(), rig.truth(), clock, light).devices();
        return new VirtualLoop(
                new Setup(rig.rig(), devices, solver, journal, Inheritance.none(), replies, session),
                clock,
                VirtualLoop.Pacing.INSTANT);
    }

    private void answered(JsonNode answer) {
        if (answer.path("id").asString("").equals(awaitedId)) {
            reply = answer;
        }
    }

    private void take(Kind kind, ObjectNode body) {
        if (kind == Kind.REPLY) {
            answered(body.path("reply"));
        } else if (kind == Kind.HALT && Code.parse(body.path("code").asString()).latches()) {
            findings.failure(
                    "the controller went into a fault: " + body.path("message").asString());
        }
    }

    private void play(List<Script.Action> script, VirtualLoop loop) {
        for (int n = 0; n < script.size(); n++) {
            share = n / (double) script.size();
            findings.progress(share);
            switch (script.get(n)) {
                case Script.Wait wait -> {
                    long endNanos = clock.nowNanos() + Nanos.ofMillis(wait.millis());
                    while (clock.nowNanos() < endNanos) {
                        pass(endNanos, loop);
                    }
                }
                case Script.Send command -> send(command, loop);
            }
        }
    }

    private void send(Script.Send command, VirtualLoop loop) {
        awaitedId = command.id();
        reply = null;
        loop.handle(Input.Message.of(command.payload()));
        while (reply == null) {
            pass(Nanos.NEVER, loop);
        }
        JsonNode answer = reply;
        heartbeatNanos = ScriptSender.heartbeatNanos(command, answer).orElse(heartbeatNanos);
        arm = command.type().equals("arm") && Replies.isDone(answer) ? command.payload() : arm;
        if (!Replies.isDone(answer)) {
            findings.notDone(answer);
        }
        Punctuality.fault(answer).ifPresent(findings::failure);
    }

    private void pass(long latestNanos, VirtualLoop loop) {
        findings.progress(share);
        long now = clock.nowNanos();
        if (now - sentNanos >= heartbeatNanos) {
            sentNanos = now;
            loop.handle(
                    Input.Message.of(ScriptSender.heartbeat(UUID.randomUUID().toString(), arm)));
        }
        loop.turn(heartbeatNanos == Nanos.NEVER ? latestNanos : Math.min(latestNanos, sentNanos + heartbeatNanos));
    }
}
