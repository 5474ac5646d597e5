package org.holostim.controller.files;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Ids;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** A file of commands, one JSON object after another, to be sent in turn. {@code {"wait_ms": 100}} is a pause. */
public final class Script {
    private static final int MAX_MEGABYTES = 64;
    private static final double MAX_WAIT_MS = 86_400_000;
    private static final JsonMapper LENIENT = JsonMapper.builder(JsonFactory.builder()
                    .enable(
                            JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
                            JsonReadFeature.ALLOW_JAVA_COMMENTS,
                            JsonReadFeature.ALLOW_YAML_COMMENTS,
                            JsonReadFeature.ALLOW_TRAILING_COMMA)
                    .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .build())
            .disable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();

    /** One thing to do. */
    public sealed interface Action {}

    /** A command. It is kept as text, which is far smaller than a tree, and it is the controller that judges it. */
    public record Send(String id, String type, String payload) implements Action {}

    public record Wait(double millis) implements Action {}

    private Script() {}

    /** Reads it all first, so that a broken script sends nothing. A command without an id gets a new one each time. */
    public static List<Action> read(Path file) {
        return parse(TextFile.read(file, MAX_MEGABYTES), file.toString());
    }

    public static List<Action> parse(String text, String source) {
        String idPrefix = UUID.randomUUID().toString().substring(0, 13) + "-";
        List<Action> actions = new ArrayList<>();
        try (JsonParser parser = LENIENT.createParser(text)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                // One list around all the commands is how a JSON library saves them.
                if (token != JsonToken.START_ARRAY && token != JsonToken.END_ARRAY) {
                    int line = parser.currentTokenLocation().getLineNr();
                    try {
                        actions.add(action(LENIENT.readTree(parser), idPrefix + actions.size()));
                    } catch (BadField e) {
                        throw new Problem(source + ", line " + line + ": " + e.getMessage(), e);
                    }
                }
            }
        } catch (JacksonException e) {
            throw new Problem(source + " is not valid JSON: " + Json.describe(e), e);
        }
        if (actions.isEmpty()) {
            throw new Problem(source + " has no commands");
        }
        return actions;
    }

    private static Action action(JsonNode node, String spareId) {
        var fields = new Fields(node, "");
        if (fields.has("wait_ms") && !fields.has("type")) {
            return new Wait(fields.only("wait_ms").number("wait_ms", 0, MAX_WAIT_MS));
        }
        String id = fields.has("id") ? Ids.read(fields) : spareId;
        ObjectNode command = Json.object().put("id", id);
        node.properties().stream()
                .filter(field -> !field.getKey().equals("id"))
                .forEach(field -> command.set(field.getKey(), field.getValue()));
        return new Send(id, fields.text("type"), Json.text(command));
    }
}
