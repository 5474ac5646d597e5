package org.holostim.controller.mqtt;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.util.Optional;
import java.util.Set;
import org.apache.activemq.artemis.core.config.Configuration;
import org.apache.activemq.artemis.core.config.impl.ConfigurationImpl;
import org.apache.activemq.artemis.core.security.CheckType;
import org.apache.activemq.artemis.core.security.Role;
import org.apache.activemq.artemis.core.server.embedded.EmbeddedActiveMQ;
import org.apache.activemq.artemis.core.settings.impl.AddressFullMessagePolicy;
import org.apache.activemq.artemis.core.settings.impl.AddressSettings;
import org.apache.activemq.artemis.spi.core.security.ActiveMQSecurityManager;
import org.holostim.controller.problem.Problem;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An MQTT broker inside this process. It keeps nothing on disk. */
public final class EmbeddedBroker implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EmbeddedBroker.class);

    /** What one topic may hold for subscribers that do not keep up. Further messages on it are dropped. */
    private static final long MAX_TOPIC_BYTES = 96 << 20;

    /**
     * Artemis times its clients by the wall clock, but spares one that has sent anything since its last check. The controller pings
     * more often than this, so a step of that clock cannot drop it.
     */
    private static final long CHECK_MS = 5000;

    private final EmbeddedActiveMQ server = new EmbeddedActiveMQ();
    private final Broker address;

    /** @param listen where to listen, with port 0 for any; its login, if any, is the one that clients must give */
    public EmbeddedBroker(Broker listen) {
        InetAddress host = check(listen);
        int port = claim(host, listen.port());
        address = new Broker(
                host.isAnyLocalAddress() ? "127.0.0.1" : listen.host(), port, false, listen.login(), Optional.empty());
        try {
            Configuration configuration = new ConfigurationImpl()
                    .setPersistenceEnabled(false)
                    .setJMXManagementEnabled(false)
                    .setCriticalAnalyzer(false)
                    .setMaxDiskUsage(-1)
                    .setConnectionTtlCheckInterval(CHECK_MS)
                    .setSecurityEnabled(listen.login().isPresent())
                    .addAcceptorConfiguration(
                            "mqtt",
                            "tcp://" + listen.host() + ":" + port
                                    + "?protocols=MQTT;useEpoll=false;useKQueue=false;topicAliasMaximum=0;defaultMqttSessionExpiryInterval=0;maximumPacketSize="
                                    + Connection.MAX_PACKET_BYTES)
                    .addAddressSetting(
                            "#",
                            new AddressSettings()
                                    .setMaxSizeBytes(MAX_TOPIC_BYTES)
                                    .setAddressFullMessagePolicy(AddressFullMessagePolicy.DROP));
            configuration.registerBrokerPlugin(new RetainFlags());
            listen.login().ifPresent(login -> server.setSecurityManager(new OneUser(login)));
            server.setConfiguration(configuration).start();
        } catch (Exception e) {
            throw new Problem("cannot start the embedded broker: " + e.getMessage(), e);
        }
    }

    /** Refuses an address that it may not listen on. It is quick, so start-up can ask before its slow work. */
    public static InetAddress check(Broker listen) {
        InetAddress host;
        try {
            host = InetAddress.getAllByName(listen.host())[0];
        } catch (UnknownHostException e) {
            throw new Problem("cannot listen on " + listen.host() + ": unknown host", e);
        }
        if (!host.isLoopbackAddress() && listen.login().isEmpty()) {
            throw new Problem("listening on " + listen.host()
                    + " would let anyone on the network fire the laser; give --user and --password-file");
        }
        claim(host, listen.port());
        return host;
    }

    /** Artemis only logs a port that it cannot have, so it is tried here first. */
    private static int claim(InetAddress host, int port) {
        try (var socket = new ServerSocket(port, 1, host)) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new Problem(
                    "cannot listen on " + host.getHostAddress() + ":" + port + ": " + e.getMessage()
                            + "; choose another with --listen, or use a running broker with --broker",
                    e);
        }
    }

    /** Where a client on this machine finds it. */
    public Broker address() {
        return address;
    }

    @Override
    public void close() {
        try {
            server.stop();
        } catch (Exception e) {
            LOG.warn("The embedded broker did not stop cleanly: {}", e.getMessage());
        }
    }

    private record OneUser(Login login) implements ActiveMQSecurityManager {
        @Override
        public boolean validateUser(@Nullable String user, @Nullable String password) {
            return login.matches(user, password);
        }

        @Override
        public boolean validateUserAndRole(
                @Nullable String user, @Nullable String password, Set<Role> roles, CheckType type) {
            return login.matches(user, password);
        }
    }
}
