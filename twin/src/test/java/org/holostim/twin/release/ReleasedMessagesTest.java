package org.holostim.twin.release;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Topics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Sends what a client sent to the release over MQTT, and expects what that client got. */
class ReleasedMessagesTest {
    private static final Set<String> WORDS = Set.of("message", "warnings", "backend_reason");
    private static final Set<String> OF_THE_MOMENT = Set.of(
            "time", "session", "onset_ns", "onset_time", "imaging_frame", "lease_left_ms", "solve_ms", "late_ms");

    /** The search's way and the bytes that it ends on depend on rounding, and the rig's checksum on every new key. */
    private static final Set<String> OF_THE_BITS =
            Set.of("frame_crc", "drive", "variance", "compressed_passes", "full_passes", "ending", "rig_crc");

    /** How a trace or a sequence's progress is cut into events depends on the machine's pace, and a trace has noise. */
    private static final Set<String> OF_THE_PACE = Set.of("phase", "done", "first_point", "dff", "f0_volts");

    private static final Set<String> STREAMED_EVENTS = Set.of("trace", "progress");

    private static final Set<String> DOSE =
            Set.of("energy_mj", "tissue_mw", "average_power_mw", "budget_left_mj", "temperature_rise_estimate_c");
    private static final Set<String> SOLVED =
            union(DOSE, Set.of("efficiency", "uniformity", "laser_mw", "volts", "expected_mw", "excess"));

    /** A scan's cycle follows from the size of a soma as the galvos see it, which the release did not calibrate. */
    private static final Set<String> CYCLE = Set.of(
            "rate_hz",
            "useful_fraction",
            "cycles",
            "lit_ms",
            "span_ms",
            "lit_samples",
            "period_samples",
            "lit_fraction",
            "first_lit_sample",
            "point_ms",
            "trace_points");

    private static final Set<String> FREE = union(union(WORDS, OF_THE_MOMENT), union(OF_THE_BITS, OF_THE_PACE));

    @TempDir
    Path journal;

    @Test
    void aPlainRigAnswersAsItDid() throws IOException {
        var likeness = new Likeness(FREE, SOLVED);
        assertThat(differences("plain", likeness, likeness)).isEmpty();
    }

    /** The release left the leak out of the dose. */
    @Test
    void aCalibratedRigThatLeaksAnswersAsItDidButForTheDose() throws IOException {
        Set<String> free = union(FREE, DOSE);
        assertThat(differences("calibrated", new Likeness(free, SOLVED), new Likeness(union(free, CYCLE), SOLVED)))
                .isEmpty();
    }

    private List<String> differences(String name, Likeness usual, Likeness ofScans) throws IOException {
        List<JsonNode> exchanges = Release.records(name + "/messages.jsonl");
        assertThat(exchanges).isNotEmpty();
        List<String> found = new ArrayList<>();
        try (var session = new VirtualSession(Release.rig(name + ".toml"), journal, Instant.now())) {
            for (int i = 0; i < exchanges.size(); i++) {
                JsonNode exchange = exchanges.get(i);
                String payload = exchange.get("payload").asString();
                JsonNode released = byKind(exchange.get("published"), session.topics);
                JsonNode today = byKind(session.send(exchange.get("topic").asString(), payload), session.topics);
                assertThat(released.has("status")).as("the status's topic").isTrue();
                for (String difference : (released.has("trace") ? ofScans : usual).differences(released, today)) {
                    found.add("line " + (i + 1) + " of " + name + ": " + difference);
                }
            }
        }
        return found;
    }

    /** The replies, the last status and each kind of event apart, so that a new kind is only a new key. */
    private static JsonNode byKind(JsonNode published, Topics topics) {
        ObjectNode kinds = Json.object();
        published.properties().forEach(topic -> {
            for (JsonNode message : topic.getValue()) {
                String event = message.path("event").asString("");
                if (topic.getKey().equals(topics.of(Topics.Out.STATUS))) {
                    kinds.set("status", message);
                } else if (STREAMED_EVENTS.contains(event)) {
                    kinds.putIfAbsent(event, message);
                } else {
                    kinds.withArrayProperty((topic.getKey() + " " + event).strip())
                            .add(message);
                }
            }
        });
        return kinds;
    }

    private static Set<String> union(Set<String> some, Set<String> more) {
        return Stream.concat(some.stream(), more.stream()).collect(toSet());
    }
}
