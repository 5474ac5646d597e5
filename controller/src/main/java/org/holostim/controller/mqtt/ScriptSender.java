package org.holostim.controller.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.holostim.controller.internal.resume.Run;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.protocol.Request;
import org.holostim.controller.script.Script;
import org.holostim.drivers.clock.Nanos;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Sends a script's commands, each after the reply to the last, and keeps the lease alive meanwhile. */
public final class ScriptSender {
    private static final long MAX_POLL_NANOS = 100_000_000;
    private static final int HEARTBEATS_PER_LEASE = 4;

    private final Client client;
    private String arm = "{}";
    private long heartbeatNanos = Nanos.NEVER;
    private long sentNanos = System.nanoTime();

    private ScriptSender(Client client) {
        this.client = client;
    }

    /** Returns whether every command was done. A refusal does not end the script. */
    public static boolean send(List<Script.Action> script, Client client, Consumer<JsonNode> replies)
            throws InterruptedException {
        var sender = new ScriptSender(client);
        boolean allDone = true;
        for (Script.Action action : script) {
            switch (action) {
                case Script.Wait wait -> sender.await(new CompletableFuture<>(), Nanos.ofMillis(wait.millis()));
                case Script.Send command -> {
                    JsonNode reply = sender.call(command);
                    replies.accept(reply);
                    allDone &= Replies.isDone(reply);
                }
            }
        }
        return allDone;
    }

    /** Does the same for a run that may be resumed. */
    public static boolean send(Run run, Client client, Consumer<JsonNode> replies) throws InterruptedException {
        var sender = new ScriptSender(client);
        return run.send(
                new Run.Sender() {
                    @Override
                    public JsonNode call(Script.Send command) throws InterruptedException {
                        return sender.call(command);
                    }

                    @Override
                    public void pause(double millis) throws InterruptedException {
                        sender.await(new CompletableFuture<>(), Nanos.ofMillis(millis));
                    }
                },
                replies);
    }

    private JsonNode call(Script.Send command) throws InterruptedException {
        // The controller could not be sure to find its id, and so might never answer it.
        int bytes = command.payload().getBytes(UTF_8).length;
        if (bytes > Request.MAX_BYTES) {
            return Replies.refused(command.id(), Request.tooLarge(bytes));
        }
        JsonNode reply =
                await(client.send(command.id(), command.payload()), Nanos.NEVER).orElseThrow();
        heartbeatNanos = heartbeatNanos(command, reply).orElse(heartbeatNanos);
        arm = command.type().equals("arm") && Replies.isDone(reply) ? command.payload() : arm;
        return reply;
    }

    /** Makes a heartbeat with the owner of this {@code arm} command, if that has one. */
    public static String heartbeat(String id, String arm) {
        return Json.text(Commands.of(id, "heartbeat").setAll(((ObjectNode) Json.MAPPER.readTree(arm)).retain("owner")));
    }

    /** How often to renew the lease after this reply, if it changes that. */
    public static OptionalLong heartbeatNanos(Script.Send command, JsonNode reply) {
        if (command.type().equals("arm") && Replies.isDone(reply)) {
            double leaseMs =
                    Json.MAPPER.readTree(command.payload()).path("lease_ms").asDouble();
            return OptionalLong.of(Nanos.ofMillis(leaseMs / HEARTBEATS_PER_LEASE));
        }
        return reply.path("state").asString("").equals("idle") ? OptionalLong.of(Nanos.NEVER) : OptionalLong.empty();
    }

    private Optional<JsonNode> await(CompletableFuture<JsonNode> pending, long waitNanos) throws InterruptedException {
        long startNanos = System.nanoTime();
        Optional<JsonNode> reply = Optional.empty();
        for (long left = waitNanos; reply.isEmpty() && left > 0; left = waitNanos - (System.nanoTime() - startNanos)) {
            if (System.nanoTime() - sentNanos >= heartbeatNanos) {
                String id = UUID.randomUUID().toString();
                var _ = client.send(id, heartbeat(id, arm));
                sentNanos = System.nanoTime();
            }
            reply = client.poll(pending, Math.min(left, Math.min(MAX_POLL_NANOS, heartbeatNanos / 2)));
        }
        return reply;
    }
}
