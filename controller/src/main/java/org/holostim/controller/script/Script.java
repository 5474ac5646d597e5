package org.holostim.controller.script;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.files.TextFile;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Ids;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Request;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A file of commands, one JSON object after another, to be sent in turn. {@code {"wait_ms": 100}} is a pause. */
public final class Script {
    public static final int MAX_MEGABYTES = 64;
    private static final double MAX_WAIT_MS = 86_400_000;
    private static final Set<String> CHOICES = Set.of(
            "type", "engine", "advance", "method", "trigger", "origin", "units", "on_missed_trigger", "galvo_centre");

    /** One thing to do. */
    public sealed interface Action {}

    /** A command. It is kept as text, which is far smaller than a tree, and it is the controller that judges it. */
    public record Send(String id, String type, String payload) implements Action {}

    public record Wait(double millis) implements Action {}

    private final String source;
    private final NamedTargets files;
    private final String idPrefix = UUID.randomUUID().toString().substring(0, 13) + "-";

    private Script(String source, NamedTargets files) {
        this.source = source;
        this.files = files;
    }

    /**
     * Reads it all first, so that a broken script sends nothing. A command without an id gets a new one each time.
     *
     * @param rig whose calibration may give the scale of a targets file that the script names
     */
    public static List<Action> read(Path file, RigFile rig, Consumer<String> notes) {
        return new Script(
                        file.toString(),
                        new NamedTargets(file, rig.calibration().imaging(), notes))
                .actions(TextFile.read(file, MAX_MEGABYTES));
    }

    /** Any files that it names are taken from the working folder. */
    public static List<Action> parse(String text, String source) {
        return new Script(source, new NamedTargets(Path.of("script"), Optional.empty(), _ -> {})).actions(text);
    }

    private List<Action> actions(String text) {
        try {
            return parsed(text);
        } catch (JacksonException first) {
            try {
                return parsed(TextFile.withPlainPunctuation(text));
            } catch (JacksonException e) {
                throw new Problem(source + " is not valid JSON: " + Json.describe(e), e);
            }
        }
    }

    private List<Action> parsed(String text) {
        List<Action> actions = new ArrayList<>();
        try (JsonParser parser = Json.AS_TYPED.createParser(text)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                // One list around all the commands is how a JSON library saves them.
                if (token != JsonToken.START_ARRAY && token != JsonToken.END_ARRAY) {
                    TokenStreamLocation start = parser.currentTokenLocation();
                    JsonNode command = Json.AS_TYPED.readTree(parser);
                    try {
                        actions.add(action(Json.inLowerCase(command, CHOICES), idPrefix + actions.size()));
                    } catch (BadField e) {
                        String own = text.substring((int) start.getCharOffset(), (int)
                                parser.currentLocation().getCharOffset());
                        throw new Problem(
                                source + ", line " + (start.getLineNr() + linesBefore(e.field(), own)) + ": "
                                        + e.getMessage(),
                                e);
                    }
                }
            }
        }
        if (actions.isEmpty()) {
            throw new Problem(source + " has no commands");
        }
        return actions;
    }

    /** Within a command's text, before a field such as steps[2].targets[0].x_um. */
    private static int linesBefore(String field, String command) {
        String pointer = "/" + field.replace("]", "").replaceAll("[.\\[]", "/");
        try (JsonParser parser = Json.AS_TYPED.createParser(command)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (token == JsonToken.PROPERTY_NAME
                        && parser.streamReadContext().pathAsPointer().toString().equalsIgnoreCase(pointer)) {
                    return parser.currentTokenLocation().getLineNr() - 1;
                }
            }
        }
        return 0;
    }

    private Action action(JsonNode node, String spareId) {
        var fields = new Fields(node, "");
        if (!fields.has("type")
                && (fields.has("wait_ms") || node.propertyNames().stream().anyMatch(name -> name.startsWith("wa")))) {
            return new Wait(fields.only("wait_ms").number("wait_ms", 0, MAX_WAIT_MS));
        }
        String id = fields.has("id") ? Ids.read(fields) : spareId;
        ObjectNode command = Json.object().put("id", id).setAll((ObjectNode) node);
        files.expand(command, "");
        Request.requireKnownWords(command);
        return new Send(id, fields.text("type"), Json.text(command));
    }
}
