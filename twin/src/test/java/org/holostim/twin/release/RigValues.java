package org.holostim.twin.release;

import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Optional;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A rig file's settings, and what they were understood as, in one tree. */
final class RigValues {
    private RigValues() {}

    static JsonNode of(RigFile file) {
        JsonNode values = tree(file);
        // A library's name is resolved to a path, and the settings have it as it was written.
        values.get("wiring").findParents("library").forEach(owner -> ((ObjectNode) owner).remove("library"));
        return values;
    }

    /** Paths, which depend on the checkout, and classes that hide their fields are left out as null. */
    private static JsonNode tree(Object value) {
        return switch (value) {
            case null -> Json.MAPPER.nullNode();
            case JsonNode json -> json;
            case Record record -> components(record);
            case Optional<?> optional -> tree(optional.orElse(null));
            case List<?> list ->
                Json.MAPPER
                        .createArrayNode()
                        .addAll(list.stream().map(RigValues::tree).toList());
            case Enum<?> constant -> tree(constant.name());
            case Double number when number.isInfinite() -> tree(number.toString());
            case Number _, String _, Boolean _, double[] _ -> Json.MAPPER.valueToTree(value);
            default -> Json.MAPPER.nullNode();
        };
    }

    private static JsonNode components(Record record) {
        ObjectNode json = Json.object();
        for (RecordComponent component : record.getClass().getRecordComponents()) {
            try {
                var accessor = component.getAccessor();
                accessor.setAccessible(true);
                JsonNode part = tree(accessor.invoke(record));
                if (!part.isNull()) {
                    json.set(component.getName(), part);
                }
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException(e);
            }
        }
        return json;
    }
}
