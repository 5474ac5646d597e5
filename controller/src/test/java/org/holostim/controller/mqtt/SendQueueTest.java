package org.holostim.controller.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Topics;
import org.junit.jupiter.api.Test;

class SendQueueTest {
    private final SendQueue queue = new SendQueue(new Topics("sim"));

    private List<String> drain() throws InterruptedException {
        List<String> names = new ArrayList<>();
        for (var next = queue.take(0); next.isPresent(); next = queue.take(0)) {
            names.add(Json.MAPPER.readTree(next.get().payload()).get("n").asString());
        }
        return names;
    }

    @Test
    void aNewConnectionGetsThePresentStatusAndThenWhatIsOwedInOrder() throws InterruptedException {
        queue.publish(Topics.Out.REPLY, Json.object().put("n", "unacknowledged"));
        Connection.Outgoing inFlight = queue.take(0).orElseThrow();
        queue.publish(Topics.Out.STATUS, Json.object().put("n", "running"));
        queue.publish(Topics.Out.REPLY, Json.object().put("n", "owed"));
        queue.publish(Topics.Out.STATUS, Json.object().put("n", "idle"));
        queue.restart(List.of(inFlight));
        assertThat(drain()).containsExactly("idle", "unacknowledged", "owed");
    }

    @Test
    void aLongOutageCostsEventsBeforeReplies() throws InterruptedException {
        queue.publish(Topics.Out.REPLY, Json.object().put("n", "owed"));
        IntStream.range(0, 100)
                .forEach(_ -> queue.publish(
                        Topics.Out.EVENT, Json.object().put("n", "event").put("pad", "x".repeat(1 << 20))));
        assertThat(drain()).startsWith("owed").hasSizeLessThan(50);
    }
}
