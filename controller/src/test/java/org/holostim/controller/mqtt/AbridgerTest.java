package org.holostim.controller.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Replies;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class AbridgerTest {
    private final Abridger abridger = new Abridger();

    private static Connection.Outgoing message(JsonNode body) {
        return new Connection.Outgoing("holostim/sim/reply", Json.text(body), false);
    }

    private JsonNode fit(JsonNode body, long packetBytes) {
        String payload = abridger.fit(message(body), packetBytes).payload();
        assertThat((long) payload.getBytes(UTF_8).length).isLessThan(packetBytes);
        return Json.MAPPER.readTree(payload);
    }

    @Test
    void onlyTheLargestFieldsGoAndTheyAreCountedInBytes() {
        ObjectNode reply = Replies.done("a").put("lit_ms", 5).put("frame_png", "€".repeat(40_000));
        assertThat(fit(reply, 200_000)).isEqualTo(reply);
        JsonNode shorter = fit(reply, 100_000);
        assertThat(shorter.get("omitted").valueStream().map(JsonNode::asString)).containsExactly("frame_png");
        assertThat(shorter.propertyNames()).contains("id", "status", "lit_ms", "warnings");
    }

    @Test
    void aLongRefusalKeepsItsCode() {
        var reason = new Reason(Code.LIMIT, "x".repeat(9000), Json.object().put("offenders", "y".repeat(9000)));
        assertThat(fit(Replies.refused("a", reason), 2000).at("/error/code").asString())
                .isEqualTo("limit");
    }

    @Test
    void aLimitThatTheBrokerDoesNotTellIsLearntFromTheSecondLoss() {
        ObjectNode reply = Replies.done("a").put("frame_png", "x".repeat(50_000));
        abridger.lost(List.of(message(reply)));
        assertThat(fit(reply, 1 << 20).has("omitted")).isFalse();
        abridger.lost(List.of(message(reply)));
        assertThat(fit(reply, 1 << 20).has("omitted")).isTrue();
    }
}
