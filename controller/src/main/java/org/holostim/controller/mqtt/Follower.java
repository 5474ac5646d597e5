package org.holostim.controller.mqtt;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Topics;
import tools.jackson.databind.JsonNode;

/** Hears all that a rig's controller publishes, and publishes nothing. It connects again after a loss. */
public final class Follower implements AutoCloseable {
    private static final long RETRY_MS = 1000;

    /** Called on other threads, which must not be kept waiting. */
    public interface Listener {
        void message(Topics.Out topic, JsonNode message);

        void lost(String why);
    }

    private final Broker broker;
    private final Topics topics;
    private final Listener listener;
    private final Semaphore losses = new Semaphore(0);
    private final Thread thread;

    /** Throws a {@link Problem} if the first attempt fails. */
    public Follower(Broker broker, Topics topics, Listener listener) {
        this.broker = broker;
        this.topics = topics;
        this.listener = listener;
        try {
            Connection first = connect();
            thread = Thread.ofPlatform().daemon().name("follower").start(() -> keep(first));
        } catch (LinkException e) {
            throw new Problem("cannot connect to " + broker.url() + ": " + e.getMessage(), e);
        }
    }

    /** With one filter, because a broker keeps messages in order only within a subscription. */
    private Connection connect() throws LinkException {
        return Connection.open(broker, Client.newId(), List.of(topics.all()), null, new Connection.Listener() {
            @Override
            public void message(String topic, byte[] payload, boolean retained) {
                Arrays.stream(Topics.Out.values())
                        .filter(out -> topics.of(out).equals(topic))
                        .forEach(out -> listener.message(out, Client.read(payload)));
            }

            @Override
            public void lost(String why, boolean takenOver) {
                listener.lost(why);
                losses.release();
            }
        });
    }

    private void keep(Connection first) {
        try {
            for (Connection next = first; ; next = reconnect()) {
                try (var _ = next) {
                    losses.acquire();
                }
            }
        } catch (InterruptedException e) {
            // Closed.
        }
    }

    private Connection reconnect() throws InterruptedException {
        while (true) {
            Thread.sleep(RETRY_MS);
            losses.drainPermits();
            try {
                return connect();
            } catch (LinkException e) {
                // The listener has heard of the loss, and hears of its end with the next status.
            }
        }
    }

    @Override
    public void close() {
        thread.interrupt();
    }
}
