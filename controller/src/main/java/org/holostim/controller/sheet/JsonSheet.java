package org.holostim.controller.sheet;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;

/** A table in any of the layouts that JSON libraries give it: by rows or by columns, bare or under one name. */
final class JsonSheet {
    /** A title in brackets, above a CSV, has no quoted name with a colon or a list after it. */
    private static final Pattern START =
            Pattern.compile("(?:\\s|(?://|#)[^\\n]*+\\n){0,1000}+(?:\\{\\s*[\"}]|\\[\\s*(?:[\\[{]|\\]\\s*$))");

    private final Path file;
    private final Map<String, Integer> columns = new LinkedHashMap<>();
    private final List<String> headings = new ArrayList<>();
    private final Map<String, Map<Integer, String>> rows = new LinkedHashMap<>();

    private JsonSheet(Path file) {
        this.file = file;
    }

    static boolean isJson(String text) {
        return START.matcher(text).lookingAt();
    }

    static Sheet parse(String text, Path file) {
        ArrayNode values = Json.MAPPER.createArrayNode();
        try (JsonParser parser = Json.AS_TYPED.createParser(text)) {
            while (parser.nextToken() != null) {
                values.add(Json.AS_TYPED.readTree(parser));
            }
        } catch (JacksonException e) {
            throw new Problem(file + " is not valid JSON: " + Json.describe(e), e);
        }
        var sheet = new JsonSheet(file);
        sheet.take(values.size() == 1 ? unwrapped(values.get(0)) : values);
        return sheet.finish();
    }

    /** The list of a command's targets, or any one list of objects, stands for the whole. */
    private static JsonNode unwrapped(JsonNode top) {
        List<JsonNode> lists = top.propertyStream()
                .filter(field -> Sheet.name(field.getKey()).equals("targets"))
                .map(Map.Entry::getValue)
                .toList();
        if (lists.isEmpty()) {
            lists = top.propertyStream()
                    .map(Map.Entry::getValue)
                    .filter(value -> value.isArray() && value.path(0).isObject())
                    .toList();
        }
        return lists.size() == 1 ? lists.getFirst() : top;
    }

    private void take(JsonNode table) {
        if (table.path("columns").isArray() && table.path("data").isArray()) {
            byRows(table.get("columns"), table.get("data").valueStream().toList());
        } else if (table.isArray() && table.path(0).isArray()) {
            if (!table.path(0).path(0).isString()) {
                throw new Problem(
                        file
                                + " has lists of bare numbers, whose order and unit are not clear; name them, as in {\"x_um\": 1, \"y_um\": 2}");
            }
            byRows(table.get(0), table.valueStream().skip(1).toList());
        } else if (table.isArray()) {
            for (int n = 0; n < table.size(); n++) {
                object("entry " + (n + 1), table.get(n));
            }
        } else if (table.valueStream()
                .allMatch(value -> value.isObject()
                        && value.propertyNames().stream()
                                .anyMatch(name -> Sheet.name(name).startsWith("x")))) {
            table.forEachEntry((id, row) -> {
                put("entry " + Json.quoted(id), "id", Json.MAPPER.stringNode(id));
                object("entry " + Json.quoted(id), row);
            });
        } else if (table.valueStream().anyMatch(JsonNode::isContainer)) {
            table.forEachEntry(this::byColumn);
        } else {
            object("entry 1", table);
        }
    }

    private void byRows(JsonNode names, List<JsonNode> data) {
        for (int n = 0; n < data.size(); n++) {
            if (data.get(n).size() > names.size()) {
                throw new Problem(file + ", entry " + (n + 1) + ": there are more values than headings");
            }
            for (int column = 0; column < names.size(); column++) {
                put(
                        "entry " + (n + 1),
                        names.get(column).asString(""),
                        data.get(n).path(column));
            }
        }
    }

    private void byColumn(String heading, JsonNode values) {
        values.forEachEntry((index, value) -> put("entry " + Json.quoted(index), heading, value));
        for (int n = 0; values.isArray() && n < values.size(); n++) {
            put("entry " + (n + 1), heading, values.get(n));
        }
    }

    private void object(String place, JsonNode row) {
        if (!row.isObject()) {
            throw new Problem(file + ", " + place + " must be an object, such as {\"x_um\": 1, \"y_um\": 2}");
        }
        row(place);
        row.forEachEntry((heading, value) -> put(place, heading, value));
    }

    private Map<Integer, String> row(String place) {
        if (rows.size() > Sheet.MAX_ROWS || columns.size() > Sheet.MAX_COLUMNS) {
            throw new Problem(file + " has more than the limit of " + Sheet.MAX_ROWS + " rows or " + Sheet.MAX_COLUMNS
                    + " columns");
        }
        return rows.computeIfAbsent(place, _ -> new HashMap<>());
    }

    private void put(String place, String heading, JsonNode value) {
        int column = columns.computeIfAbsent(Sheet.name(heading), _ -> {
            headings.add(heading);
            return headings.size() - 1;
        });
        if (row(place)
                                .put(
                                        column,
                                        value.isContainer()
                                                ? "a list or an object"
                                                : value.isNull() ? "" : value.asString(""))
                        != null
                && !heading.equalsIgnoreCase("id")) {
            throw new Problem(file + ", " + place + ": there are two " + Json.quoted(heading) + " fields");
        }
    }

    /** As in a command, a target with no depth at all is in the focal plane. */
    private Sheet finish() {
        int depth = columns.getOrDefault("zum", -1);
        return new Sheet(
                file,
                new Sheet.Row("its names", headings),
                rows.entrySet().stream()
                        .map(row -> new Sheet.Row(
                                row.getKey(),
                                IntStream.range(0, headings.size())
                                        .mapToObj(column ->
                                                row.getValue().getOrDefault(column, column == depth ? "0" : ""))
                                        .toList()))
                        .toList());
    }
}
