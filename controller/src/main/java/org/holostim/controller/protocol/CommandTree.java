package org.holostim.controller.protocol;

import java.util.AbstractList;
import java.util.stream.IntStream;
import org.holostim.controller.json.Json;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Reads a command's JSON. The whole tree of the largest would take hundreds of megabytes, and the collector's pauses for it
 * would hold up the thread that watches the interlock. So a large one's lists keep their items as bytes until each is asked for.
 */
final class CommandTree {
    static final int LARGE_BYTES = 1 << 20;

    private CommandTree() {}

    /** Throws a {@link JacksonException}, as may the reading of an item. The payload must not change afterwards. */
    static JsonNode read(byte[] payload) {
        if (payload.length < LARGE_BYTES) {
            return Json.MAPPER.readTree(payload);
        }
        try (JsonParser parser = Json.MAPPER.createParser(payload)) {
            // Only UTF-8 is read as bytes, and so has offsets.
            if (parser.nextToken() != JsonToken.START_OBJECT
                    || parser.currentTokenLocation().getByteOffset() < 0) {
                return Json.MAPPER.readTree(payload);
            }
            ObjectReader values = Json.MAPPER.reader().without(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
            ObjectNode command = Json.object();
            for (String name = parser.nextName(); name != null; name = parser.nextName()) {
                command.set(
                        name,
                        parser.nextToken() == JsonToken.START_ARRAY
                                ? new ArrayNode(Json.MAPPER.getNodeFactory(), new Items(payload, parser, values))
                                : values.readTree(parser));
            }
            // The ordinary reader has the words for anything that follows.
            return parser.nextToken() == null ? command : Json.MAPPER.readTree(payload);
        }
    }

    private static final class Items extends AbstractList<JsonNode> {
        private final byte[] payload;
        private final ObjectReader values;

        /** Where each item begins, and then where the list ends. */
        private final int[] offsets;

        Items(byte[] payload, JsonParser parser, ObjectReader values) {
            this.payload = payload;
            this.values = values;
            IntStream.Builder found = IntStream.builder();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                found.add((int) parser.currentTokenLocation().getByteOffset());
                parser.skipChildren();
            }
            offsets = found.add((int) parser.currentTokenLocation().getByteOffset())
                    .build()
                    .toArray();
        }

        @Override
        public JsonNode get(int index) {
            int end = offsets[index + 1];
            // A bare number may not be followed by the comma that parts it from the next item.
            while (payload[end - 1] == ','
                    || payload[end - 1] == ' '
                    || (payload[end - 1] >= 0 && payload[end - 1] < ' ')) {
                end--;
            }
            return values.readTree(payload, offsets[index], end - offsets[index]);
        }

        @Override
        public int size() {
            return offsets.length - 1;
        }
    }
}
