package org.holostim.controller.startup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.controller.loop.TestRig.*;

import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.eclipse.paho.mqttv5.client.MqttAsyncClient;
import org.eclipse.paho.mqttv5.client.persist.MemoryPersistence;
import org.eclipse.paho.mqttv5.common.MqttException;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.mqtt.Client;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Topics;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** A whole controller on its own broker, in this process, with a stimulus under way. */
@Timeout(60)
class ServerTest {
    private Server server;
    private Client client;
    private CompletableFuture<JsonNode> lit;

    @BeforeEach
    void light(@TempDir Path journal) throws InterruptedException {
        WarmUp.kernel();
        server = new Server(new Server.Options(
                RigFile.parse(SMALL + "supervision.watchdog_ms = 10000", "test"),
                journal,
                Broker.loopback(0),
                true,
                Backend.CPU));
        server.startCold(UnaryOperator.identity());
        client = new Client(server.broker(), new Topics("sim"));
        client.call("arm", Commands.arm("arm", 60_000).toString());
        lit = client.send("lit", Commands.stimulate("lit", CELLS, 40_000).toString());
        client.call("after", Commands.of("after", "heartbeat").toString());
    }

    @AfterEach
    void close() {
        client.close();
        server.close();
    }

    @Test
    void anExceptionInAnyThreadIsAFault() throws InterruptedException {
        Thread.ofPlatform().uncaughtExceptionHandler(server::uncaught).start(() -> {
            throw new IllegalStateException("on purpose");
        });
        assertThat(outcome(lit.join())).isEqualTo("failed internal");
        assertThat(outcome(client.call("again", Commands.arm("again", 1000).toString())))
                .isEqualTo("refused fault");
    }

    @Test
    void aClientThatTakesTheControllersIdEndsTheStimulus() throws MqttException {
        var usurper = new MqttAsyncClient(
                "tcp://127.0.0.1:" + server.broker().port(), "holostim-sim", new MemoryPersistence());
        usurper.connect().waitForCompletion(10_000);
        assertThat(outcome(lit.join())).isEqualTo("failed takeover");
        usurper.disconnectForcibly(0, 0, false);
        usurper.close(true);
    }
}
