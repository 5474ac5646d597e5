package org.holostim.twin.replay;

import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.files.Script;
import org.holostim.controller.journal.Inheritance;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.loop.Input;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.mqtt.ScriptSender;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Replies;
import org.holostim.drivers.clock.Nanos;
import org.holostim.twin.check.Findings;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Plays a script as {@code holostim send} would: each command after the last one's reply, with the lease kept alive. */
public final class ScriptReplay {
    private final Findings findings;
    private final Bench bench;
    private @Nullable JsonNode reply;
    private String awaitedId = "";
    private long heartbeatNanos = Nanos.NEVER;
    private long sentNanos;

    private ScriptReplay(RigFile rig, Instant start, Findings findings) {
        this.findings = findings;
        bench = new Bench(
                rig.rig(),
                rig,
                start,
                Inheritance.none(),
                VirtualLoop.Pacing.INSTANT,
                findings,
                (kind, _, body) -> take(kind, body));
    }

    public static void run(List<Script.Action> script, RigFile rig, Instant start, Findings findings) {
        var replay = new ScriptReplay(rig, start, findings);
        try (var _ = replay.bench) {
            script.forEach(replay::play);
        }
    }

    private void take(Kind kind, ObjectNode body) {
        if (kind == Kind.REPLY && body.at("/reply/id").asString("").equals(awaitedId)) {
            reply = body.get("reply");
        } else if (kind == Kind.HALT && Code.parse(body.path("code").asString()).latches()) {
            findings.failure(
                    "the controller went into a fault: " + body.path("message").asString());
        }
    }

    private void play(Script.Action action) {
        switch (action) {
            case Script.Wait wait -> {
                long endNanos = bench.clock.nowNanos() + Nanos.ofMillis(wait.millis());
                while (bench.clock.nowNanos() < endNanos) {
                    pass(endNanos);
                }
            }
            case Script.Send command -> send(command);
        }
    }

    private void send(Script.Send command) {
        awaitedId = command.id();
        reply = null;
        bench.loop.handle(Input.Message.of(command.payload()));
        while (reply == null) {
            pass(Nanos.NEVER);
        }
        JsonNode answer = reply;
        heartbeatNanos = ScriptSender.heartbeatNanos(command, answer).orElse(heartbeatNanos);
        if (!Replies.isDone(answer)) {
            findings.notDone(answer);
        }
    }

    private void pass(long latestNanos) {
        long now = bench.clock.nowNanos();
        if (now - sentNanos >= heartbeatNanos) {
            sentNanos = now;
            bench.loop.handle(Input.Message.of(
                    Commands.of(UUID.randomUUID().toString(), "heartbeat").toString()));
        }
        bench.loop.turn(
                heartbeatNanos == Nanos.NEVER ? latestNanos : Math.min(latestNanos, sentNanos + heartbeatNanos));
    }
}
