package org.holostim.twin.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.holostim.twin.product.Lab.*;

import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import javax.imageio.ImageIO;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The contract, spoken by Mosquitto's own clients to a real controller, on both kinds of broker. They publish in MQTT 3.1.1. */
class ProtocolIT extends InALab {
    @ParameterizedTest
    @ValueSource(strings = {"embedded", "mosquitto"})
    void aWholeSession(String broker) throws Exception {
        boolean embedded = broker.equals("embedded");
        if (!embedded) {
            lab.mosquitto();
            lab.command(Commands.arm("left over", 600_000), "-r");
        }
        Lab.Run controller = lab.start(
                        LAUNCHER,
                        "serve",
                        embedded ? List.of("--listen", "127.0.0.1:" + lab.port) : List.of("--broker", lab.url()))
                .says("Ready");
        Lab.Run ear = lab.listen("-V", "mqttv5");
        ear.status("idle", false);

        lab.command(Commands.prepare("prepare", CELLS).put("return_frame", true));
        BufferedImage frame = ImageIO.read(new ByteArrayInputStream(Base64.getDecoder()
                .decode(ear.replies("prepare", 1).getFirst().get("frame_png").asString())));
        assertThat(List.of(frame.getWidth(), frame.getHeight(), frame.getType()))
                .containsExactly(1920, 1152, BufferedImage.TYPE_BYTE_GRAY);

        lab.command(Commands.stimulate("early", CELLS, 10));
        lab.command("not JSON");
        lab.command(Commands.arm("retained", 1000), "-r");
        lab.command(Commands.of("huge", "heartbeat") + " ".repeat(9 << 20));
        assertThat(List.of(ear.outcome("early"), ear.outcome("null"), ear.outcome("retained"), ear.outcome("huge")))
                .containsExactly("refused not_armed", "refused malformed", "refused retained", "refused too_large");

        lab.command(Commands.arm("arm", 600_000));
        lab.command(Commands.stimulate("once", CELLS, 10));
        assertThat(ear.outcome("once")).isEqualTo("done");
        lab.command(Commands.stimulate("once", CELLS, 10));
        List<JsonNode> both = ear.replies("once", 2);
        assertThat(both.getLast()).isEqualTo(((ObjectNode) both.getFirst()).put("repeat", true));

        lab.light(ear, "stopped");
        lab.command(Commands.stimulate("queued", CELLS, 10));
        lab.publish("holostim/sim/stop", "anything", "-r");
        assertThat(List.of(ear.outcome("stopped"), ear.outcome("queued")))
                .containsExactly("failed stopped", "refused stopped");
        ear.status("idle", false);

        Path script = Files.write(
                lab.folder.resolve("script.jsonl"),
                List.of(
                        Commands.arm("lease", 1000).toString(),
                        "{\"wait_ms\": 1200}",
                        Commands.stimulate("kept alive", CELLS, 1200).toString(),
                        "{\"type\": \"disarm\"}"));
        Lab.Run send = lab.start(LAUNCHER, "send", script, "--broker", lab.url());
        assertThat(send.exit()).as(send.out() + send.err()).isZero();
        assertThat(send.out()
                        .lines()
                        .map(line -> Json.MAPPER.readTree(line).get("status").asString()))
                .containsExactly("done", "done", "done");

        lab.light(ear, "terminated");
        controller.process().destroy();
        assertThat(controller.exit()).isZero();
        assertThat(ear.outcome("terminated")).isEqualTo("failed shutdown");
        ear.status("offline", false);
        assertThat(ear.messages("/event").stream()
                        .filter(event -> event.get("event").asString().equals("stimulus"))
                        .map(event -> event.get("id").asString()))
                .containsExactly("once", "stopped", "kept alive", "terminated");

        JsonNode report = replay();
        assertThat(report.get("stimulus_count").asInt()).isEqualTo(4);
        assertThat(report.at("/stimuli/1/lit_ms").asDouble())
                .isCloseTo(ear.replies("stopped", 1).getFirst().get("lit_ms").asDouble(), within(50.0));
        assertThat(report.get("notes").toString()).doesNotContain("in the replay", "bit for bit", "no shutdown");
    }
}
