package org.holostim.controller.internal.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.holostim.controller.json.Json;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Replies;
import org.holostim.drivers.clock.Nanos;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A benchmark's client, in a process of its own as a user's is. It shares no heap or compiled code with the controller. */
public final class DistantClient implements AutoCloseable {
    private static final long PATIENCE_S = 60;

    /**
     * What came of a message, as the client saw it.
     *
     * @param published by the wall clock, which both processes share
     */
    public record Answer(Instant published, double tripMs, JsonNode reply) {
        /** Throws a {@link Problem} unless the command was done. */
        public Answer done() {
            if (!Replies.isDone(reply)) {
                throw new Problem("this rig did not do the benchmark's command: " + reply);
            }
            return this;
        }
    }

    private final Process process;
    private final PrintWriter orders;
    private final Map<String, CompletableFuture<Answer>> awaited = new ConcurrentHashMap<>();
    private int stops;

    /** Returns once the client has connected to the broker, which must be on loopback. */
    public DistantClient(Broker broker, String rigName) {
        try {
            // The quick compiler alone leaves the cores to the controller.
            process = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-XX:TieredStopAtLevel=1",
                            "-XX:+UseSerialGC",
                            "-cp",
                            System.getProperty("java.class.path"),
                            ClientProcess.class.getName(),
                            String.valueOf(broker.port()),
                            rigName)
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            orders = new PrintWriter(process.outputWriter(UTF_8), true);
            BufferedReader answers = process.inputReader(UTF_8);
            if (answers.lines().noneMatch(ClientProcess.READY::equals)) {
                throw new Problem("the benchmark's client did not start");
            }
            Thread.ofPlatform()
                    .daemon()
                    .name("bench-client")
                    .start(() -> answers.lines().forEach(this::take));
        } catch (IOException e) {
            throw Problem.with("cannot start the benchmark's client", e);
        }
    }

    private void take(String line) {
        String[] parts = line.split(" ", 4);
        requireNonNull(awaited.remove(parts[0]))
                .complete(new Answer(
                        Instant.parse(parts[1]),
                        Nanos.toMillis(Long.parseLong(parts[2])),
                        Json.MAPPER.readTree(parts[3])));
    }

    /** The id may have no spaces. */
    public CompletableFuture<Answer> send(String id, String payload) {
        var answer = new CompletableFuture<Answer>();
        awaited.put(id, answer);
        orders.println(id + " " + payload);
        return answer;
    }

    public CompletableFuture<Answer> send(ObjectNode command) {
        return send(command.get("id").asString(), command.toString());
    }

    public Answer call(ObjectNode command) throws InterruptedException {
        return await(send(command));
    }

    /** Publishes a stop over a second connection, and returns when that was. */
    public Instant stop() throws InterruptedException {
        return await(send("stop-" + ++stops, ClientProcess.STOP)).published();
    }

    public static Answer await(CompletableFuture<Answer> answer) throws InterruptedException {
        try {
            return answer.get(PATIENCE_S, TimeUnit.SECONDS);
        } catch (ExecutionException | TimeoutException e) {
            throw new Problem("the benchmark's command had no answer within " + PATIENCE_S + " s", e);
        }
    }

    /** The client ends with its input. */
    @Override
    public void close() {
        orders.close();
        var _ = process.onExit()
                .completeOnTimeout(process, PATIENCE_S, TimeUnit.SECONDS)
                .join();
    }
}
