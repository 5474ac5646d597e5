package org.holostim.controller.json;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/** The fields of one object. Every method throws {@link BadField} for a value that is missing or will not do. */
public final class Fields {
    private static final int MAX_TYPOS = 3;

    private final JsonNode node;
    private final String path;

    /** @param path where the object lies, such as {@code targets[3]}; empty at the top */
    public Fields(JsonNode node, String path) {
        if (!node.isObject()) {
            throw new BadField(path.isEmpty() ? "the top level" : path, "must be an object, got " + show(node));
        }
        this.node = node;
        this.path = path;
    }

    /** Refuses any field but these, and suggests the nearest of them. */
    public Fields only(Collection<String> known) {
        for (String name : node.propertyNames()) {
            if (!known.contains(name)) {
                String shown = name.matches("[\\w-]{1,60}") ? name : Json.quoted(name);
                throw new BadField(pathOf(shown), "is not a known field; " + suggestion(name, known), true);
            }
        }
        return this;
    }

    public Fields only(String... known) {
        return only(List.of(known));
    }

    private static String suggestion(String name, Collection<String> known) {
        String typed = name.substring(0, Math.min(name.length(), 64)).toLowerCase(Locale.ROOT);
        return known.stream()
                .filter(option -> option.startsWith(typed + "_") || isNear(typed, option))
                .min(Comparator.comparingInt(option -> typos(typed, option)))
                .map(option -> "did you mean " + option + "?")
                .orElseGet(() -> "use " + String.join(", ", known));
    }

    /** Two letters that have changed places count as one slip. */
    private static boolean isNear(String typed, String option) {
        int typos = typos(typed, option);
        boolean sameLetters = Arrays.equals(
                typed.chars().sorted().toArray(), option.chars().sorted().toArray());
        return typos <= Math.min(MAX_TYPOS, option.length() / 3) || (typos == 2 && sameLetters);
    }

    /** One of these words, or else a complaint that suggests the nearest. */
    public BadField notOneOf(String name, Collection<String> words) {
        return new BadField(
                pathOf(name),
                "must be one of " + String.join(", ", words) + ", got " + show(node.path(name))
                        + Optional.of(suggestion(node.path(name).asString(""), words))
                                .filter(hint -> hint.endsWith("?"))
                                .map(hint -> "; " + hint)
                                .orElse(""),
                true);
    }

    /** The Levenshtein distance. */
    private static int typos(String a, String b) {
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= b.length(); j++) {
                int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, 1 + Math.min(row[j], row[j - 1]));
            }
        }
        return row[b.length()];
    }

    public String pathOf(String name) {
        return path.isEmpty() ? name : path + "." + name;
    }

    /** A null counts as present, and so as wrong: MATLAB and JavaScript write NaN as null, and it must not become a default. */
    public boolean has(String name) {
        return node.has(name);
    }

    /** For optional text, where null can only mean that there is none. */
    public boolean isSet(String name) {
        return node.hasNonNull(name);
    }

    public JsonNode get(String name) {
        if (!has(name)) {
            // Where the fields have not been checked yet, as before a command's type is known.
            throw node.propertyNames().stream()
                    .filter(other -> name.equals("type") && other.length() < 8 && isNear(other, name))
                    .findFirst()
                    .map(other -> new BadField(pathOf(other), "is not a known field; did you mean " + name + "?", true))
                    .orElseGet(() -> new BadField(pathOf(name), "is missing"));
        }
        return node.get(name);
    }

    public BadField wrong(String name, String wanted) {
        return new BadField(pathOf(name), "must be " + wanted + ", got " + show(node.path(name)));
    }

    public double number(String name) {
        double value = finite(get(name));
        if (Double.isNaN(value)) {
            throw wrong(name, "a finite number");
        }
        return value;
    }

    /** NaN for anything but a finite number. */
    public static double finite(JsonNode value) {
        double number = value.isNumber() ? value.numberValue().doubleValue() : Double.NaN;
        return Double.isFinite(number) ? number : Double.NaN;
    }

    public double number(String name, double min, double max) {
        double value = number(name);
        if (value < min || value > max) {
            throw wrong(name, "from " + Json.plain(min) + " to " + Json.plain(max));
        }
        return value;
    }

    /** Takes 5.0 as 5, since MATLAB and LabVIEW hold every number as a double. */
    public long whole(String name, long min, long max) {
        double value = number(name, (double) min, (double) max);
        if (value != Math.rint(value)) {
            throw wrong(name, "a whole number");
        }
        return (long) value;
    }

    public int integer(String name) {
        return (int) whole(name, Integer.MIN_VALUE, Integer.MAX_VALUE);
    }

    public boolean flag(String name) {
        if (!get(name).isBoolean()) {
            throw wrong(name, "true or false");
        }
        return get(name).booleanValue();
    }

    public String text(String name) {
        if (!get(name).isString()) {
            throw wrong(name, "text in quotes");
        }
        return get(name).stringValue();
    }

    /** One of an enum's constants, in lower case and with hyphens. */
    public <E extends Enum<E>> E choice(String name, E usual) {
        if (!has(name)) {
            return usual;
        }
        Map<String, E> options = new LinkedHashMap<>();
        EnumSet.allOf(usual.getDeclaringClass())
                .forEach(option ->
                        options.put(option.name().toLowerCase(Locale.ROOT).replace('_', '-'), option));
        return Optional.ofNullable(options.get(text(name))).orElseThrow(() -> notOneOf(name, options.keySet()));
    }

    /** A list with one number for each part. */
    public double[] numbers(String name, String... parts) {
        return numbers(get(name), pathOf(name), parts);
    }

    /** A list of such lists. */
    public List<double[]> rows(String name, String... parts) {
        JsonNode list = get(name);
        if (!list.isArray()) {
            throw wrong(name, "a list of [" + String.join(", ", parts) + "]");
        }
        return IntStream.range(0, list.size())
                .mapToObj(i -> numbers(list.get(i), pathOf(name) + "[" + i + "]", parts))
                .toList();
    }

    private static double[] numbers(JsonNode list, String path, String... parts) {
        double[] values =
                list.isArray() ? list.valueStream().mapToDouble(Fields::finite).toArray() : new double[0];
        if (values.length != parts.length || Arrays.stream(values).anyMatch(Double::isNaN)) {
            throw new BadField(
                    path,
                    "must be " + (parts.length == 2 ? "two" : "three") + " numbers, [" + String.join(", ", parts)
                            + "], got " + show(list));
        }
        return values;
    }

    public Fields object(String name) {
        return new Fields(get(name), pathOf(name));
    }

    /** A lone object counts as a list of one, which is how MATLAB writes such a list. */
    public List<Fields> objects(String name) {
        JsonNode list = get(name);
        if (list.isObject()) {
            return List.of(new Fields(list, pathOf(name) + "[0]"));
        }
        if (!list.isArray()) {
            throw wrong(name, "a list");
        }
        // A view, since the items of a large command's list are read only when they are asked for, and must not all be
        // kept.
        List<Fields> items = new AbstractList<>() {
            @Override
            public Fields get(int index) {
                return new Fields(list.get(Objects.checkIndex(index, size())), pathOf(name) + "[" + index + "]");
            }

            @Override
            public int size() {
                return list.size();
            }
        };
        // The first that is no object throws as it is made.
        IntStream.range(0, list.size()).filter(i -> !list.get(i).isObject()).forEach(items::get);
        return items;
    }

    private static String show(JsonNode value) {
        if (value.isContainer()) {
            return value.isArray() ? "a list" : "an object";
        }
        if (value.isNumber()) {
            return Json.plain(value.numberValue().doubleValue());
        }
        return value.isString()
                ? Json.quoted(value.stringValue())
                : value.isMissingNode() ? "nothing" : value.toString();
    }
}
