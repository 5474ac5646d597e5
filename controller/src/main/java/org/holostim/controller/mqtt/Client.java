package org.holostim.controller.mqtt;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Topics;
import org.holostim.drivers.clock.Nanos;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** Talks to a controller over MQTT. Its methods throw a {@link Problem} if the broker or the controller goes away. */
public final class Client implements AutoCloseable {
    /** A controller publishes its status every second, so this long without one means that it hangs. */
    private static final long SILENCE_NANOS = 15_000_000_000L;

    private static final long MIN_STATUS_WAIT_NANOS = 3_000_000_000L;
    private static final long RETRY_MS = 250;
    private final Topics topics;
    private final Map<String, CompletableFuture<JsonNode>> awaited = new ConcurrentHashMap<>();
    private final CountDownLatch online = new CountDownLatch(1);
    private final Optional<Consumer<JsonNode>> events;
    private final Connection connection;
    private volatile long heardNanos = System.nanoTime();
    private volatile @Nullable String gone;

    public Client(Broker broker, Topics topics) {
        this(broker, topics, Optional.empty());
    }

    private Client(Broker broker, Topics topics, Optional<Consumer<JsonNode>> events) {
        this.events = events;

        this.topics = topics;
        try {
            connection = Connection.open(
                    broker,
                    newId(),
                    Stream.of(Topics.Out.REPLY, Topics.Out.STATUS, Topics.Out.EVENT)
                            .filter(topic -> topic != Topics.Out.EVENT || events.isPresent())
                            .map(topics::of)
                            .toList(),
                    null,
                    new Answers());
        } catch (LinkException e) {
            throw new Problem("cannot connect to " + broker.url() + ": " + e.getMessage(), e);
        }
    }

    /** Waits for both the broker and the controller, which may have been started only a moment ago. */
    public static Client toController(Broker broker, Topics topics, Duration patience) throws InterruptedException {
        return toController(broker, topics, patience, Optional.empty());
    }

    /** Does the same, and hands the rig's events to a listener on the link's own thread. */
    public static Client toController(
            Broker broker, Topics topics, Duration patience, Optional<Consumer<JsonNode>> events)
            throws InterruptedException {
        long deadline = System.nanoTime() + patience.toNanos();
        Client client = null;
        while (client == null) {
            try {
                client = new Client(broker, topics, events);
            } catch (Problem e) {
                if (!(e.getCause() instanceof LinkException cause)
                        || cause.isDenied()
                        || System.nanoTime() - deadline > 0) {
                    throw e;
                }
                Thread.sleep(RETRY_MS);
            }
        }
        if (!client.online.await(Math.max(deadline - System.nanoTime(), MIN_STATUS_WAIT_NANOS), TimeUnit.NANOSECONDS)) {
            client.close();
            throw new Problem("no controller is running the rig \"" + topics.rigName() + "\" on " + broker.url()
                    + "; start one with holostim serve");
        }
        return client;
    }

    static String newId() {
        return "holostim-client-" + UUID.randomUUID();
    }

    /** Anyone may publish on these topics, so a message may be anything. */
    static JsonNode read(byte[] payload) {
        try {
            return Json.MAPPER.readTree(payload);
        } catch (JacksonException e) {
            return Json.object();
        }
    }

    static boolean isOnline(JsonNode status) {
        return !status.path("state").asString("offline").equals("offline");
    }

    /** Publishes a command. The reply is read with {@link #poll}. */
    public CompletableFuture<JsonNode> send(String id, String payload) {
        CompletableFuture<JsonNode> reply = awaited.computeIfAbsent(id, _ -> new CompletableFuture<>());
        publish(topics.command(), payload, false);
        return reply;
    }

    /** The reply, if it comes within this time. */
    public Optional<JsonNode> poll(CompletableFuture<JsonNode> reply, long waitNanos) throws InterruptedException {
        try {
            return Optional.of(reply.get(waitNanos, TimeUnit.NANOSECONDS));
        } catch (TimeoutException | ExecutionException e) {
            String why = System.nanoTime() - heardNanos > SILENCE_NANOS ? "the controller has fallen silent" : gone;
            if (why != null && !reply.isDone()) {
                throw new Problem(why, e);
            }
            return Optional.empty();
        }
    }

    /** Sends a command and waits for its reply. */
    public JsonNode call(String id, String payload) throws InterruptedException {
        CompletableFuture<JsonNode> pending = send(id, payload);
        Optional<JsonNode> reply = Optional.empty();
        while (reply.isEmpty()) {
            reply = poll(pending, Nanos.ofMillis(100));
        }
        return reply.get();
    }

    /** Returns once the broker has it. */
    public void stop() {
        publish(topics.stop(), "", true);
    }

    private void publish(String topic, String payload, boolean flush) {
        try {
            connection.publish(new Connection.Outgoing(topic, payload, false));
            if (flush) {
                connection.flush();
            }
        } catch (LinkException e) {
            throw new Problem("cannot publish on " + topic + ": " + e.getMessage(), e);
        }
    }

    @Override
    public void close() {
        connection.close();
    }

    private final class Answers implements Connection.Listener {
        @Override
        public void message(String topic, byte[] payload, boolean retained) {
            if (topic.equals(topics.of(Topics.Out.REPLY))) {
                JsonNode reply = read(payload);
                Optional.ofNullable(awaited.remove(reply.path("id").asString("")))
                        .ifPresent(future -> future.complete(reply));
            } else if (topic.equals(topics.of(Topics.Out.EVENT))) {
                events.ifPresent(listener -> listener.accept(read(payload)));
            } else if (topic.equals(topics.of(Topics.Out.STATUS))) {
                heardNanos = System.nanoTime();
                if (isOnline(read(payload))) {
                    online.countDown();
                } else if (online.getCount() == 0) {
                    gone = "the controller went offline";
                }
            }
        }

        @Override
        public void lost(String why, boolean takenOver) {
            gone = "the link to the broker was lost: " + why;
        }
    }
}
