package org.holostim.controller.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.holostim.controller.json.Json;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Shortens what is too large for the broker, which would otherwise drop the link each time that it was sent again. */
final class Abridger {
    private static final Logger LOG = LoggerFactory.getLogger(Abridger.class);

    /** This one has no limits of its own, since it reads only what the controller wrote. */
    private static final JsonMapper MAPPER = new JsonMapper();

    /** This is room for a packet's header and properties, besides its topic. */
    private static final int HEADER_BYTES = 64;

    private static final int LEAST_BYTES = 4096;
    private static final int MOST_MESSAGE_CHARACTERS = 300;
    private static final Set<String> KEPT =
            Set.of("id", "status", "error", "event", "time", "state", "light_on", "code", "omitted", "warnings");

    private long learntBytes = Long.MAX_VALUE;
    private Connection.@Nullable Outgoing suspect;

    /** Leaves out the largest fields, and names them in {@code omitted}. */
    Connection.Outgoing fit(Connection.Outgoing message, long packetBytes) {
        long mostBytes = Math.min(packetBytes, learntBytes) - HEADER_BYTES - bytes(message.topic());
        // No character takes more than three bytes, so most messages need not be counted.
        if (3L * message.payload().length() <= mostBytes || bytes(message.payload()) <= mostBytes) {
            return message;
        }
        var shorter = (ObjectNode) MAPPER.readTree(message.payload());
        ArrayNode omitted = shorter.withArrayProperty("omitted");
        String warning = "this message was too large for the broker, so some fields are omitted; the journal has them";
        shorter.withArrayProperty("warnings").add(warning);
        List<String> largestFirst = shorter.properties().stream()
                .filter(field -> !KEPT.contains(field.getKey()))
                .map(field ->
                        Map.entry(field.getKey(), -field.getValue().toString().length()))
                .sorted(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .toList();
        if (shorter.get("error") instanceof ObjectNode error && bytes(Json.text(error)) > mostBytes / 2) {
            String text = error.path("message").asString();
            error.retain("code", "field", "limit")
                    .put(
                            "message",
                            text.length() > MOST_MESSAGE_CHARACTERS
                                    ? text.substring(0, MOST_MESSAGE_CHARACTERS) + "…"
                                    : text);
            omitted.add("error.offenders");
        }
        if (bytes(Json.text(shorter.get("warnings"))) > mostBytes / 2) {
            shorter.putArray("warnings").add(warning);
            omitted.add("warnings");
        }
        for (int n = 0; n < largestFirst.size() && bytes(Json.text(shorter)) > mostBytes; n++) {
            shorter.remove(largestFirst.get(n));
            omitted.add(largestFirst.get(n));
        }
        return new Connection.Outgoing(message.topic(), Json.text(shorter), message.retained());
    }

    /** Some brokers do not tell their limit, so a large message that is on its way at two losses in a row is taken for the cause. */
    void lost(List<Connection.Outgoing> unacknowledged) {
        Connection.Outgoing largest = unacknowledged.stream()
                .filter(message -> message.payload().length() > LEAST_BYTES)
                .max(Comparator.comparingInt(message -> message.payload().length()))
                .orElse(null);
        if (largest != null && largest.equals(suspect)) {
            learntBytes = Math.max(LEAST_BYTES, Math.min(learntBytes, bytes(largest.payload())) / 2);
            LOG.warn(
                    "The broker seems to refuse large messages, so those over {} bytes are now shortened", learntBytes);
        }
        suspect = largest;
    }

    private static long bytes(String text) {
        return text.getBytes(UTF_8).length;
    }
}
