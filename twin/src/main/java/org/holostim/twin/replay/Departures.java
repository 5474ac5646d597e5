package org.holostim.twin.replay;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Replies;
import org.holostim.twin.check.Findings;
import tools.jackson.databind.JsonNode;

/**
 * Compares what a journal recorded with what its replay does. Figures may differ as two good holograms of the same targets
 * do, so another processor's rounding is no departure.
 */
final class Departures {
    private static final double CLOSE = 0.03;
    private static final List<String> PLAN_FIELDS = List.of(
            "/engine",
            "/pulses",
            "/lit_samples",
            "/period_samples",
            "/laser_mw",
            "/tissue_mw",
            "/galvo_offset/x_um",
            "/galvo_offset/y_um",
            "/method",
            "/trigger");

    /** A record of the journal, and its place there in words. */
    private record Recorded(JsonNode body, String where) {}

    private final Findings findings;
    private final Map<String, Recorded> recorded = new LinkedHashMap<>();
    private final Map<String, JsonNode> replayed = new HashMap<>();

    Departures(Findings findings) {
        this.findings = findings;
    }

    /** Takes a reply, a plan or a stimulus from the journal. Its counterpart has the same key, and may come before or after. */
    void recorded(String key, JsonNode body, String where) {
        recorded.put(key, new Recorded(body, where));
        match(key);
    }

    void replayed(String key, JsonNode body) {
        replayed.put(key, body);
        match(key);
    }

    static String key(Kind kind, JsonNode body) {
        return kind + " " + body.path("step").asInt() + " " + body.path("id").asString();
    }

    private void match(String key) {
        if (recorded.containsKey(key) && replayed.containsKey(key)) {
            Recorded then = requireNonNull(recorded.remove(key));
            JsonNode now = requireNonNull(replayed.remove(key));
            if (then.body().has("status")) {
                compareReplies(then, outcome(now));
            } else if (then.body().has("outcome")) {
                // The moment of a cut is known only to the turn of the loop.
                boolean complete = then.body().path("outcome").asString().equals("complete");
                compare(then, now, complete ? List.of("/outcome", "/pulses", "/lit_ms") : List.of());
            } else {
                compare(then, now, PLAN_FIELDS);
            }
        }
    }

    /** What the rig did and the replay did not is unchecked, so that fails. The reverse is only worth knowing. */
    private void compareReplies(Recorded then, String now) {
        if (!outcome(then.body()).equals(now)) {
            findings.departure(
                    then.where()
                            + ": command %s was %s in the journal, but %s in the replay"
                                    .formatted(
                                            Json.quoted(then.body().path("id").asString("")),
                                            outcome(then.body()),
                                            now),
                    Replies.isDone(then.body()));
        }
    }

    private void compare(Recorded then, JsonNode now, List<String> fields) {
        // Older journals lack some fields.
        String differences = fields.stream()
                .filter(field -> !then.body().at(field).isMissingNode()
                        && !isClose(then.body().at(field), now.at(field)))
                .map(field -> "%s is %s in the journal, but %s in the replay"
                        .formatted(
                                field.substring(1).replace('/', '.'),
                                shown(then.body().at(field)),
                                shown(now.at(field))))
                .collect(Collectors.joining("; "));
        if (!differences.isEmpty()) {
            findings.departure(
                    then.where()
                            + ": in step %d of command %s, %s"
                                    .formatted(
                                            now.path("step").asInt(),
                                            Json.quoted(now.path("id").asString()),
                                            differences),
                    true);
        }
    }

    private static boolean isClose(JsonNode then, JsonNode now) {
        return (then.isNumber() && now.isNumber())
                ? Math.abs(now.asDouble() - then.asDouble()) <= CLOSE * Math.abs(then.asDouble()) + 1e-6
                : then.equals(now);
    }

    private static String shown(JsonNode value) {
        return value.isNumber() ? Json.plain(value.asDouble()) : value.asString("absent");
    }

    private static String outcome(JsonNode reply) {
        return reply.path("status").asString("")
                + (reply.has("error") ? " (" + reply.at("/error/code").asString() + ")" : "");
    }

    /** A plan without a counterpart shows in its command's reply. */
    void finish() {
        recorded.values().stream()
                .filter(then -> then.body().has("status"))
                .forEach(then -> compareReplies(then, "never answered"));
    }
}
