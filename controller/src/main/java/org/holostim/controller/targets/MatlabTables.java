package org.holostim.controller.targets;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.holostim.controller.formats.internal.Node;
import org.holostim.controller.formats.internal.Numbers;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.sheet.Sheet;

/** The tables that MATLAB users keep without the table class: a struct of equally long vectors, or an array of structs. */
final class MatlabTables {
    private static final int MAX_FIELDS = 200;

    private MatlabTables() {}

    /** Its columns by their headings, if they include coordinates. */
    static Optional<Map<String, List<String>>> of(Node node) {
        if (!node.names().isEmpty()) {
            return hasCoordinates(node.names()) ? ofVectors(node) : Optional.empty();
        }
        List<Node> rows = node.items();
        return !rows.isEmpty() && hasCoordinates(rows.getFirst().names()) ? ofStructs(rows) : Optional.empty();
    }

    private static boolean hasCoordinates(List<String> fields) {
        return fields.size() <= MAX_FIELDS
                && (isHeader(fields) || fields.stream().anyMatch("Centroid"::equalsIgnoreCase));
    }

    private static boolean isHeader(Collection<String> headings) {
        return Columns.isHeader(headings.stream().map(Sheet::name).toList());
    }

    private static Optional<Map<String, List<String>>> ofVectors(Node struct) {
        Map<Integer, Map<String, List<String>>> byLength = new TreeMap<>(Comparator.reverseOrder());
        for (String field : struct.names()) {
            columns(field, struct.get(field).orElse(Node.NOTHING))
                    .forEach((heading, cells) -> byLength.computeIfAbsent(cells.size(), _ -> new LinkedHashMap<>())
                            .put(heading, cells));
        }
        return byLength.values().stream()
                .filter(columns -> isHeader(columns.keySet()))
                .findFirst();
    }

    /** Naparm fills the vectors that it has not used with NaN. */
    private static Map<String, List<String>> columns(String field, Node node) {
        Map<String, List<String>> columns = new LinkedHashMap<>();
        Optional<Numbers> numbers = node.numbers()
                .filter(some -> some.shape().size() == 2 && some.size() > 0 && some.size() <= 6 * Target.MAX_COUNT);
        if (numbers.isPresent()) {
            List<Integer> shape = numbers.get().shape();
            int width = field.equalsIgnoreCase("Centroid") && shape.getLast() <= 3
                    ? shape.getLast()
                    : shape.contains(1) ? 1 : 0;
            double[] values = width == 0 ? new double[0] : numbers.get().toArray();
            for (int n = 0; n < values.length; n++) {
                columns.computeIfAbsent(width == 1 ? field : field + "_" + (n % width + 1), _ -> new ArrayList<>())
                        .add(BareArrays.text(values[n]));
            }
            columns.values().removeIf(cells -> cells.stream().allMatch("NaN"::equals));
        } else if (field.matches("(?i)labels?|names?|ids?")) {
            columns.put(
                    field.replaceFirst("s$", ""),
                    node.text()
                            .map(List::of)
                            .orElseGet(() -> node.items().stream()
                                    .map(item -> item.text().orElse(""))
                                    .toList()));
        }
        return columns;
    }

    private static Optional<Map<String, List<String>>> ofStructs(List<Node> structs) {
        Regions.requireCount(structs.size());
        Map<String, List<String>> table = new LinkedHashMap<>();
        for (int n = 0; n < structs.size(); n++) {
            int row = n;
            for (String field : structs.getFirst().names()) {
                Node value = structs.get(row)
                        .get(field)
                        .filter(some -> some.numbers().map(Numbers::size).orElse(0.0) <= 3)
                        .orElse(Node.NOTHING);
                columns(field, value).forEach((heading, cells) -> {
                    if (cells.size() == 1) {
                        table.computeIfAbsent(heading, _ -> new ArrayList<>(Collections.nCopies(structs.size(), "")))
                                .set(row, cells.getFirst());
                    }
                });
            }
        }
        return Optional.of(table).filter(columns -> isHeader(columns.keySet()));
    }
}
