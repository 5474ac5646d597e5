package org.holostim.controller.targets;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.holostim.controller.formats.internal.Decoding;
import org.holostim.controller.formats.internal.Numbers;
import org.holostim.controller.json.Json;
import org.holostim.controller.sheet.Sheet;

/** Arrays that do not name their columns or sides, read by letters such as those of --axes. */
final class BareArrays {
    private static final Map<Character, String> HEADINGS =
            Map.of('p', "power_mw", 'n', "id", 't', "frame", 'c', "channel", '_', "");
    private static final int MAX_UNNAMED_COLUMNS = 4;

    /** Up to here a float holds every whole number. */
    private static final double MAX_LABEL = 0x1p24;

    private BareArrays() {}

    /** Whether it is too narrow for a mask, or has a column for each of more letters than it has sides. */
    static boolean isOfPoints(List<Integer> shape, String letters) {
        return shape.size() == 2
                && (shape.getLast() <= MAX_UNNAMED_COLUMNS
                        || (letters.length() > 2 && shape.getLast() == letters.length()));
    }

    /** A row for each target. {@code first} is the number of the first row, and of the first pixel unless the user says otherwise. */
    static Regions points(Numbers matrix, String letters, int first, Path file, Import given, Consumer<String> notes) {
        int columns = matrix.shape().getLast();
        if (letters.length() != columns) {
            throw new IllegalArgumentException(
                    "has " + columns
                            + " columns of bare numbers; pass --axes with a letter for each, such as xyzp, and _ for one to pass over");
        }
        Regions.requireCount(matrix.shape().getFirst());
        double[] values = matrix.toArray();
        Map<String, List<String>> table = new LinkedHashMap<>();
        for (int column = 0; column < columns; column++) {
            int start = column;
            table.put(
                    HEADINGS.getOrDefault(letters.charAt(column), letters.substring(column, column + 1)),
                    IntStream.range(0, values.length / columns)
                            .mapToObj(row -> text(values[start + row * columns]))
                            .toList());
        }
        table.remove("");
        return ofColumns(table, first, file, given, notes);
    }

    /** Columns of equal length, by their headings. Rows that have no label are numbered. */
    static Regions ofColumns(
            Map<String, List<String>> columns, int first, Path file, Import given, Consumer<String> notes) {
        List<String> headings = List.copyOf(columns.keySet());
        List<Sheet.Row> rows = IntStream.range(
                        0, columns.values().iterator().next().size())
                .mapToObj(row -> new Sheet.Row(
                        "row " + (first + row),
                        columns.values().stream().map(column -> column.get(row)).toList()))
                .toList();
        Regions regions = Tables.read(
                Sheet.of(file, new Sheet.Row("its columns", headings), rows),
                given,
                OptionalInt.of(given.hints().countFrom().orElse(first)),
                notes);
        if (regions.lateral() == Regions.Unit.INDEX
                && first == 1
                && given.hints().countFrom().isEmpty()) {
            notes.accept(
                    "is taken to count pixels and planes from 1, as MATLAB does; pass --count-from 0 if it came from Python");
        }
        return new Regions(
                regions.all().stream()
                        .map(region -> region.label().isEmpty()
                                ? region.named(region.place().substring("row ".length()))
                                : region)
                        .toList(),
                regions.lateral(),
                regions.axial(),
                regions.image());
    }

    static String text(double value) {
        return value == Math.rint(value) && Math.abs(value) < 1e15
                ? Long.toString((long) value)
                : Double.toString(value);
    }

    /** A label mask, or with the letter n a picture of weights for each ROI. */
    static Regions pictures(Numbers array, String letters, int first, Import given, Consumer<String> notes) {
        List<Integer> shape = array.shape();
        if (letters.length() != shape.size() || shape.contains(0) || !letters.matches("[xyzn]*|[xyzct]*")) {
            throw new IllegalArgumentException(
                    "has an array with the sides " + shape
                            + "; pass --axes with a letter for each: x, y and z, with c and t for a mask, or n for one picture an ROI");
        }
        if (letters.contains("n")) {
            return Footprints.ofPictures(array, letters).regions(first, given, notes);
        }
        int x = letters.indexOf('x');
        int y = letters.indexOf('y');
        int z = letters.indexOf('z');
        Predicate<int[]> chosen = at(letters.indexOf('c'), shape, given.hints().channel(), "channel")
                .and(at(letters.indexOf('t'), shape, given.hints().frame(), "frame"));
        var stack = new HeldStack(new Import.Size(shape.get(x), shape.get(y)), z < 0 ? 1 : shape.get(z));
        array.forEachNonZero((index, label) -> {
            if (!(label == Math.rint(label) && Math.abs(label) <= MAX_LABEL)) {
                throw new Decoding.Refused(
                        "has the value " + Json.plain(label) + ", and a mask has whole numbers up to 2^24"
                                + (z < 0
                                        ? ""
                                        : "; if it has one picture of weights an ROI, pass --axes "
                                                + letters.replace('z', 'n')));
            }
            if (chosen.test(index)) {
                stack.add(index[x], index[y], z < 0 ? 0 : index[z], label);
            }
        });
        return Masks.read(stack, given, notes);
    }

    private static Predicate<int[]> at(int side, List<Integer> shape, OptionalInt wanted, String noun) {
        if (side < 0) {
            return _ -> true;
        }
        int chosen = wanted.orElse(shape.get(side) == 1 ? 1 : 0);
        if (chosen < 1 || chosen > shape.get(side)) {
            throw new IllegalArgumentException(
                    "has " + shape.get(side) + " " + noun + "(s); pass --" + noun + " from 1 to " + shape.get(side));
        }
        return index -> index[side] == chosen - 1;
    }
}
