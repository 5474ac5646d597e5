package org.holostim.controller.mqtt;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.holostim.controller.json.Json;
import org.holostim.controller.loop.LiveLoop;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Outbox;
import org.holostim.controller.protocol.Topics;
import org.holostim.drivers.clock.RigClock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The controller's connection to its broker. It connects, subscribes, sends what it owes, and does so again after a loss. */
public final class ControllerLink implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ControllerLink.class);
    private static final long RETRY_MS = 500;
    private static final long POLL_MS = 100;
    private static final Duration CLOSE_WAIT = Duration.ofSeconds(3);

    private final Broker broker;
    private final Topics topics;
    private final SendQueue queue;
    private final Abridger abridger = new Abridger();
    private final Connection.Outgoing will;
    private final CountDownLatch connectedOnce = new CountDownLatch(1);
    private final CountDownLatch closing = new CountDownLatch(1);
    private @Nullable Thread thread;
    private String lastComplaint = "";

    public ControllerLink(Broker broker, Topics topics) {
        this(broker, topics, false);
    }

    /** @param mayStayLit whether light can outlast the link or this process, so that the broker must not call a lost controller dark */
    public ControllerLink(Broker broker, Topics topics, boolean mayStayLit) {
        this.broker = broker;
        this.topics = topics;
        queue = new SendQueue(topics);
        will = offline(mayStayLit);
    }

    private Connection.Outgoing offline(boolean mayBeLit) {
        return new Connection.Outgoing(
                topics.of(Topics.Out.STATUS),
                Json.object().put("state", "offline").put("light_on", mayBeLit).toString(),
                true);
    }

    public Outbox outbox() {
        return queue;
    }

    /** Waits for the broker for as long as it takes, and then makes sure that the rig has no controller yet. */
    public void awaitVacantRig() throws InterruptedException {
        while (true) {
            try {
                if (Rivals.isAnyRunning(broker, topics, "")) {
                    throw new Problem(
                            "another controller is running the rig \"" + topics.rigName() + "\" on " + broker.url());
                }
                return;
            } catch (LinkException e) {
                if (e.isDenied()) {
                    throw new Problem("cannot connect to " + broker.url() + ": " + e.getMessage(), e);
                }
                complain("Waiting for the broker at " + broker.url() + ": " + e.getMessage());
                Thread.sleep(RETRY_MS);
            }
        }
    }

    /** Returns once it is subscribed. */
    public void start(LiveLoop loop, String session) throws InterruptedException {
        thread = Thread.ofPlatform().daemon().name("mqtt-link").start(() -> run(loop, session));
        connectedOnce.await();
    }

    private void run(LiveLoop loop, String session) {
        boolean deposed = false;
        try {
            do {
                try {
                    if (connectedOnce.getCount() == 0 && Rivals.isAnyRunning(broker, topics, session)) {
                        complain("Another controller has taken over this rig; staying dark and off the broker");
                        if (!deposed) {
                            loop.halt(Inbox.takeover());
                        }
                        deposed = true;
                    } else {
                        deposed = false;
                        serve(loop);
                    }
                } catch (LinkException e) {
                    complain("No link to the broker at " + broker.url() + ": " + e.getMessage());
                }
            } while (!closing.await(RETRY_MS, TimeUnit.MILLISECONDS));
        } catch (InterruptedException e) {
            throw new IllegalStateException("the MQTT link was interrupted", e);
        }
    }

    private void serve(LiveLoop loop) throws LinkException, InterruptedException {
        var inbox = new Inbox(topics, RigClock.system(), loop::offer, loop::halt);
        List<Connection.Outgoing> unsent = new ArrayList<>();
        // One filter for commands and stops, because a broker keeps messages in order only within a subscription.
        try (var _ = Connection.open(broker, Client.newId(), List.of(topics.stop()), null, inbox.express());
                var connection = Connection.open(
                        broker, "holostim-" + topics.rigName(), List.of(topics.all()), will, inbox.main())) {
            try {
                lastComplaint = "";
                if (connectedOnce.getCount() == 0) {
                    LOG.info("Connected to {} again", broker.url());
                }
                queue.restart(List.of());
                connectedOnce.countDown();
                pump(connection, inbox, unsent);
            } catch (LinkException | RuntimeException e) {
                // Before the connection is closed, which can take a second.
                inbox.lost(String.valueOf(e.getMessage()), false);
                unsent.addAll(0, connection.unacknowledged());
                abridger.lost(unsent);
                queue.restart(unsent);
                throw new LinkException(String.valueOf(e.getMessage()), false, e);
            }
        }
    }

    private void pump(Connection connection, Inbox inbox, List<Connection.Outgoing> unsent)
            throws LinkException, InterruptedException {
        while (inbox.loss().isEmpty()) {
            boolean last = closing.getCount() == 0;
            Optional<Connection.Outgoing> next = queue.take(last ? 0 : POLL_MS);
            if (next.isPresent()) {
                unsent.add(next.get());
                connection.publish(abridger.fit(next.get(), connection.packetBytes()));
                unsent.clear();
            } else if (last) {
                connection.publish(offline(queue.saysLightOn()));
                connection.flush();
                return;
            }
        }
        throw new LinkException(inbox.loss().orElseThrow(), false, null);
    }

    /** Says a thing once, not at every retry. */
    private void complain(String complaint) {
        if (!complaint.equals(lastComplaint)) {
            LOG.warn(complaint);
        }
        lastComplaint = complaint;
    }

    /** Sends what is owed and then {@code offline}, if the broker is there to take it. */
    @Override
    public void close() {
        closing.countDown();
        try {
            if (thread != null && !thread.join(CLOSE_WAIT)) {
                LOG.warn("Gave up waiting for the broker");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
