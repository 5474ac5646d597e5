package org.holostim.controller.internal.labels;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import tools.jackson.databind.JsonNode;

/** Picks cells by the labels that a user lists. */
public final class Labels {
    private static final int EXAMPLES = 3;

    private Labels() {}

    /** Returns them in the list's order. A label may be text or a whole number, and a lone one counts as a list. */
    public static <T> List<T> pick(Fields owner, String name, Map<String, List<T>> byLabel) {
        JsonNode given = owner.get(name);
        List<JsonNode> labels = given.isArray() ? given.valueStream().toList() : List.of(given);
        if (labels.isEmpty() || !labels.stream().allMatch(label -> label.isString() || label.isIntegralNumber())) {
            throw owner.wrong(name, "a list of at least one label, each as text or a whole number");
        }
        Set<String> seen = new HashSet<>();
        List<T> picked = new ArrayList<>();
        for (JsonNode entry : labels) {
            String label = entry.asString();
            List<T> cells = byLabel.getOrDefault(label, List.of());
            if (cells.size() != 1 || !seen.add(label)) {
                throw new BadField(
                        owner.pathOf(name),
                        "has " + Json.quoted(label)
                                + (cells.size() == 1
                                        ? " twice"
                                        : cells.isEmpty()
                                                ? ", which is none of the cells" + examples(byLabel.keySet())
                                                : ", which the file gives to " + cells.size() + " cells"));
            }
            picked.add(cells.getFirst());
        }
        return picked;
    }

    private static String examples(Set<String> labels) {
        List<String> some = labels.stream()
                .filter(label -> !label.isEmpty())
                .sorted()
                .limit(EXAMPLES)
                .map(Json::quoted)
                .toList();
        return some.isEmpty() ? "; the file has no labels" : "; their labels are like " + String.join(", ", some);
    }
}
