package org.holostim.controller.mqtt;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Outbox;
import org.holostim.controller.protocol.Topics;
import org.holostim.drivers.clock.Nanos;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * What the controller has yet to publish, in order and in bounded memory. When it is full, status and events go first;
 * a reply that has to go is still in the journal for a client that repeats its command.
 */
final class SendQueue implements Outbox {
    private static final long MAX_BYTES = 48 << 20;
    private static final int BYTES_PER_MESSAGE = 256;

    private final Topics topics;
    private final Deque<Connection.Outgoing> messages = new ArrayDeque<>();
    private Connection.@Nullable Outgoing latestStatus;
    private long bytes;

    SendQueue(Topics topics) {
        this.topics = topics;
    }

    @Override
    public void publish(Topics.Out topic, ObjectNode message) {
        add(new Connection.Outgoing(topics.of(topic), Json.text(message), topic == Topics.Out.STATUS));
    }

    private synchronized void add(Connection.Outgoing message) {
        latestStatus = message.retained() ? message : latestStatus;
        messages.add(message);
        bytes += size(message);
        if (bytes > MAX_BYTES) {
            messages.removeIf(old -> !old.topic().equals(topics.of(Topics.Out.REPLY)));
            recount();
            while (bytes > MAX_BYTES / 2 && messages.size() > 1) {
                bytes -= size(messages.remove());
            }
        }
        notifyAll();
    }

    /** Empty if nothing came in time. */
    synchronized Optional<Connection.Outgoing> take(long waitMs) throws InterruptedException {
        long deadline = System.nanoTime() + Nanos.ofMillis((double) waitMs);
        while (messages.isEmpty() && deadline - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
        Optional<Connection.Outgoing> next = Optional.ofNullable(messages.poll());
        next.ifPresent(message -> bytes -= size(message));
        return next;
    }

    /** For a new connection: the present status, then all that is still owed. Older statuses are no longer true. */
    synchronized void restart(List<Connection.Outgoing> unacknowledged) {
        unacknowledged.reversed().forEach(messages::addFirst);
        messages.removeIf(Connection.Outgoing::retained);
        if (latestStatus != null) {
            messages.addFirst(latestStatus);
        }
        recount();
    }

    /** Whether the latest status has the light on. */
    synchronized boolean saysLightOn() {
        return latestStatus != null
                && Json.MAPPER.readTree(latestStatus.payload()).path("light_on").asBoolean(false);
    }

    private void recount() {
        bytes = messages.stream().mapToLong(SendQueue::size).sum();
    }

    private static long size(Connection.Outgoing message) {
        return (long) message.payload().length() + BYTES_PER_MESSAGE;
    }
}
