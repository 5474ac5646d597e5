package org.holostim.controller.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.eclipse.paho.mqttv5.client.IMqttToken;
import org.eclipse.paho.mqttv5.client.MqttAsyncClient;
import org.eclipse.paho.mqttv5.client.MqttCallback;
import org.eclipse.paho.mqttv5.client.MqttClientException;
import org.eclipse.paho.mqttv5.client.MqttConnectionOptions;
import org.eclipse.paho.mqttv5.client.MqttDisconnectResponse;
import org.eclipse.paho.mqttv5.client.TimerPingSender;
import org.eclipse.paho.mqttv5.client.persist.MemoryPersistence;
import org.eclipse.paho.mqttv5.common.MqttException;
import org.eclipse.paho.mqttv5.common.MqttMessage;
import org.eclipse.paho.mqttv5.common.MqttSubscription;
import org.eclipse.paho.mqttv5.common.packet.MqttProperties;
import org.eclipse.paho.mqttv5.common.packet.MqttReturnCode;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One Paho connection, used once. Paho's own reconnection neither subscribes again nor retries a first attempt, so
 * callers make a new one. It starts clean, everything is QoS 1, and every wait has a limit.
 */
final class Connection implements AutoCloseable {
    /** A broker does not pass on more than this, which bounds what Paho reads into memory. */
    static final long MAX_PACKET_BYTES = 32 << 20;

    private static final Logger LOG = LoggerFactory.getLogger(Connection.class);

    /** Paho logs a stack trace for every lost or closing socket, which callers report in a line. Held so that its level stays. */
    private static final java.util.logging.Logger PAHO_LOG = java.util.logging.Logger.getLogger("org.eclipse.paho");

    static {
        PAHO_LOG.setLevel(java.util.logging.Level.OFF);
    }

    private static final int KEEP_ALIVE_S = 3;
    private static final long WAIT_MS = 10_000;
    private static final long GOODBYE_MS = 1000;
    private static final int MAX_IN_FLIGHT = 16;
    private static final int FIRST_ERROR_CODE = 0x80;
    private static final long POLL_MS = 20;

    /** A broker keeps only a short queue behind the messages that are on their way to a client, and drops the rest of a burst. */
    private static final int MOST_INCOMING = 65_535;

    /** Paho's own timer runs on wall time, so a step of the clock would hold its pings back. */
    private static final ScheduledExecutorService PINGS = Executors.newSingleThreadScheduledExecutor(
            Thread.ofPlatform().daemon().name("mqtt-ping").factory());

    /** Called on Paho's threads, which must not be kept waiting. */
    interface Listener {
        void message(String topic, byte[] payload, boolean retained);

        /** The connection has ended; {@code takenOver} if the broker said that another client took this one's id. */
        void lost(String why, boolean takenOver);
    }

    /** A message to publish. */
    record Outgoing(String topic, String payload, boolean retained) {
        private MqttMessage toPaho() {
            return new MqttMessage(payload.getBytes(UTF_8), 1, retained, new MqttProperties());
        }
    }

    private record InFlight(Outgoing message, IMqttToken token) {}

    private final MqttAsyncClient client;
    private final Deque<InFlight> inFlight = new ArrayDeque<>();
    /** Paho completes a token before it frees that message's place, and throws if none is free, so places are counted here. */
    private final Semaphore places = new Semaphore(0);

    private long brokersPacketBytes = MAX_PACKET_BYTES;
    private volatile boolean closing;

    private Connection(MqttAsyncClient client) {
        this.client = client;
    }

    /**
     * Returns once it is connected and subscribed. Its own publications come back to it if they match: with MQTT's No
     * Local option, Artemis would keep them in the subscription's queue for ever.
     */
    static Connection open(
            Broker broker, String clientId, List<String> filters, @Nullable Outgoing will, Listener listener)
            throws LinkException {
        MqttConnectionOptions options = options(broker, will);
        Connection connection = null;
        try {
            connection = new Connection(new MqttAsyncClient(
                    (broker.tls() ? "ssl://" : "tcp://") + broker.host() + ":" + broker.port(),
                    clientId,
                    new MemoryPersistence(),
                    new TimerPingSender(PINGS),
                    null));
            connection.connect(options, filters, listener);
            return connection;
        } catch (MqttException e) {
            if (connection != null) {
                connection.close();
            }
            throw failure(e);
        }
    }

    private static MqttConnectionOptions options(Broker broker, @Nullable Outgoing will) {
        var options = new MqttConnectionOptions();
        options.setCleanStart(true);
        options.setSessionExpiryInterval(0L);
        options.setKeepAliveInterval(KEEP_ALIVE_S);
        options.setConnectionTimeout((int) (WAIT_MS / 2000));
        options.setMaximumPacketSize(MAX_PACKET_BYTES);
        options.setReceiveMaximum(MOST_INCOMING);
        options.setSocketFactory(Sockets.to(broker));
        options.setHttpsHostnameVerificationEnabled(true);
        broker.login().ifPresent(login -> {
            options.setUserName(login.user());
            options.setPassword(login.password());
        });
        if (will != null) {
            options.setWill(will.topic(), will.toPaho());
        }
        return options;
    }

    private void connect(MqttConnectionOptions options, List<String> filters, Listener listener) throws MqttException {
        client.setCallback(new Callback(listener));
        IMqttToken connected = client.connect(options);
        connected.waitForCompletion(WAIT_MS);
        Integer brokersWindow = connected.getResponseProperties().getReceiveMaximum();
        places.release(Math.min(MAX_IN_FLIGHT, Objects.requireNonNullElse(brokersWindow, MAX_IN_FLIGHT)));
        brokersPacketBytes = Math.min(
                MAX_PACKET_BYTES,
                Objects.requireNonNullElse(connected.getResponseProperties().getMaximumPacketSize(), MAX_PACKET_BYTES));
        MqttSubscription[] subscriptions =
                filters.stream().map(filter -> new MqttSubscription(filter, 1)).toArray(MqttSubscription[]::new);
        Arrays.stream(subscriptions).forEach(subscription -> subscription.setRetainAsPublished(true));
        IMqttToken subscribed = client.subscribe(subscriptions);
        subscribed.waitForCompletion(WAIT_MS);
        requireAccepted(subscribed);
    }

    private static void requireAccepted(IMqttToken answered) throws MqttException {
        for (int code : Objects.requireNonNullElse(answered.getReasonCodes(), new int[0])) {
            if (code >= FIRST_ERROR_CODE) {
                throw new MqttException(code);
            }
        }
    }

    /** Returns without waiting for the broker, unless too many messages are on their way: Paho would throw then. */
    synchronized void publish(Outgoing message) throws LinkException {
        try {
            awaitPlace();
            while (!inFlight.isEmpty() && inFlight.getFirst().token().isComplete()) {
                awaitOldest();
            }
            inFlight.add(new InFlight(message, client.publish(message.topic(), message.toPaho())));
        } catch (MqttException e) {
            throw failure(e);
        }
    }

    private void awaitPlace() throws MqttException {
        try {
            for (long waitedMs = 0; !places.tryAcquire(POLL_MS, TimeUnit.MILLISECONDS); waitedMs += POLL_MS) {
                if (!client.isConnected() || waitedMs >= WAIT_MS) {
                    throw new MqttException(
                            client.isConnected()
                                    ? MqttClientException.REASON_CODE_CLIENT_TIMEOUT
                                    : MqttClientException.REASON_CODE_CONNECTION_LOST);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new MqttException(e);
        }
    }

    /** The largest packet that the broker says it takes. It drops a client that sends more. */
    long packetBytes() {
        return brokersPacketBytes;
    }

    /** Waits until the broker has all that was published. */
    synchronized void flush() throws LinkException {
        try {
            while (!inFlight.isEmpty()) {
                awaitOldest();
            }
        } catch (MqttException e) {
            throw failure(e);
        }
    }

    private void awaitOldest() throws MqttException {
        InFlight oldest = inFlight.getFirst();
        oldest.token().waitForCompletion(WAIT_MS);
        inFlight.removeFirst();
        requireAccepted(oldest.token());
    }

    /** What the broker may not have received, oldest first. */
    synchronized List<Outgoing> unacknowledged() {
        return inFlight.stream()
                .filter(sent -> !sent.token().isComplete() || sent.token().getException() != null)
                .map(InFlight::message)
                .toList();
    }

    private static LinkException failure(MqttException e) {
        int code = e.getReasonCode();
        if (code == MqttReturnCode.RETURN_CODE_BAD_USERNAME_OR_PASSWORD
                || code == MqttReturnCode.RETURN_CODE_NOT_AUTHORIZED) {
            return new LinkException(
                    "not authorised; check the user, the password and the broker's access list", true, e);
        }
        Throwable root = e;
        boolean certificate = false;
        while (root.getCause() != null) {
            root = root.getCause();
            certificate |= root instanceof CertificateException;
        }
        String why = root instanceof UnknownHostException
                ? "unknown host"
                : root.getMessage() == null ? "the connection was closed" : root.getMessage();
        return new LinkException(
                certificate ? "its TLS certificate is not trusted (see --ca-file): " + why : why, certificate, e);
    }

    /** A normal goodbye, after which the broker does not send the will. */
    @Override
    public void close() {
        closing = true;
        try {
            if (client.isConnected()) {
                client.disconnect(0).waitForCompletion(GOODBYE_MS);
            }
        } catch (MqttException e) {
            LOG.debug("The broker missed our goodbye", e);
        }
        try {
            client.disconnectForcibly(0, 0, false);
            client.close(true);
        } catch (MqttException e) {
            LOG.debug("Paho did not close cleanly", e);
        }
    }

    private final class Callback implements MqttCallback {
        private final Listener listener;

        Callback(Listener listener) {
            this.listener = listener;
        }

        /** Paho would swallow an exception and acknowledge the message all the same. */
        @Override
        public void messageArrived(String topic, MqttMessage message) {
            try {
                listener.message(topic, message.getPayload(), message.isRetained());
            } catch (RuntimeException | Error e) {
                Thread.currentThread().getUncaughtExceptionHandler().uncaughtException(Thread.currentThread(), e);
            }
        }

        @Override
        public void disconnected(MqttDisconnectResponse response) {
            if (!closing) {
                MqttException cause = response.getException();
                String why = cause == null
                        ? "the broker closed the connection with code " + response.getReturnCode()
                        : String.valueOf(failure(cause).getMessage());
                listener.lost(why, response.getReturnCode() == MqttReturnCode.RETURN_CODE_SESSION_TAKEN_OVER);
            }
        }

        @Override
        public void mqttErrorOccurred(MqttException e) {
            LOG.warn("MQTT error: {}", e.getMessage());
        }

        @Override
        public void deliveryComplete(IMqttToken token) {
            places.release();
        }

        @Override
        public void connectComplete(boolean reconnect, String uri) {}

        @Override
        public void authPacketArrived(int code, MqttProperties properties) {}
    }
}
