package org.holostim.controller.sheet;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;

/** Rows of text under headings. Its problems name the file and the row. */
public final class Sheet {
    public static final int MAX_MEGABYTES = 8;

    /** Twice the targets that a command may have, so that the caller can refuse by its own limit. */
    static final int MAX_ROWS = 20_000;

    static final int MAX_COLUMNS = 1000;

    private static final Pattern NUMBER = Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");
    private static final Pattern ENDS = Pattern.compile("^[\\s\\h\u200B]++|(?<![\\s\\h\u200B])[\\s\\h\u200B]++$");

    /** Its place is such as "line 7" or "entry 3". */
    public record Row(String place, List<String> cells) {
        public Row {
            cells = cells.stream()
                    .map(cell -> ENDS.matcher(cell).replaceAll(""))
                    .toList();
        }

        /** Empty past the row's end. */
        public String cell(int column) {
            return column < cells.size() ? cells.get(column) : "";
        }

        boolean isBlank() {
            return cells.stream().allMatch(String::isEmpty);
        }
    }

    private final Path file;
    private final Row header;
    private final List<String> names;
    private final List<Row> rows;

    Sheet(Path file, Row header, List<Row> rows) {
        this(file, header, header.cells().stream().map(Sheet::name).toList(), rows);
    }

    private Sheet(Path file, Row header, List<String> names, List<Row> rows) {
        this.file = file;
        this.header = header;
        this.rows = rows;
        this.names = names;
    }

    /** Empty if no line has headings whose {@link #name}s pass the test. */
    public static Optional<Sheet> parse(String fenced, Path file, Predicate<List<String>> isHeader) {
        // As it is copied from a page in Markdown.
        String text = fenced.replaceAll("(?m)^```\\w*$", "");
        return (JsonSheet.isJson(text)
                        ? Optional.of(JsonSheet.parse(text, file))
                        : DelimitedSheet.parse(text, file, isHeader))
                .filter(sheet -> isHeader.test(sheet.names))
                .map(sheet -> Subheadings.takenFrom(sheet, isHeader));
    }

    /**
     * Reads an .xlsx file, or throws an IllegalArgumentException whose message follows the file's name.
     *
     * @param choice picks among the names of the visible worksheets that have such a header
     */
    public static Sheet ofWorkbook(
            byte[] zip,
            Path file,
            Predicate<List<String>> isHeader,
            Function<List<String>, String> choice,
            Consumer<String> notes) {
        return Workbook.read(zip, file, isHeader, choice, notes);
    }

    /** A table that a file holds in some other form than text. */
    public static Sheet of(Path file, Row header, List<Row> rows) {
        return new Sheet(file, header, rows);
    }

    Sheet named(List<String> otherNames) {
        return new Sheet(file, header, List.copyOf(otherNames), rows);
    }

    /** With only the rows that pass. */
    public Sheet only(Predicate<Row> wanted) {
        return new Sheet(file, header, names, rows.stream().filter(wanted).toList());
    }

    /** A heading's letters and digits, in lower case: "X (µm)" and "x_um" are both xum. */
    public static String name(String heading) {
        return Normalizer.normalize(heading, Normalizer.Form.NFKC)
                .toLowerCase(Locale.ROOT)
                .replace('\u03BC', 'u')
                .replaceAll("[^\\p{L}\\p{N}]", "")
                .replaceFirst("(microns?|micromet(er|re)s?)$", "um")
                .replaceFirst("pix(els?)?$", "px");
    }

    /** For the test of a header: whether any of these names matches any of the patterns. */
    public static boolean hasColumn(List<String> names, String... patterns) {
        return Stream.of(patterns)
                .anyMatch(pattern ->
                        names.stream().anyMatch(Pattern.compile(pattern).asMatchPredicate()));
    }

    public Row header() {
        return header;
    }

    /** Without the blank ones. */
    public List<Row> rows() {
        return rows;
    }

    /** Whether the last row calls itself a total, in its first cell or its label. */
    public boolean endsInTotals(OptionalInt label) {
        return rows.size() > 1
                && IntStream.of(0, label.orElse(0))
                        .anyMatch(column ->
                                rows.getLast().cell(column).matches("(?i)(grand )?totals?:?|sum|mean|average"));
    }

    /** The one whose name matches the first of these patterns that any does. Two such are a problem. */
    public OptionalInt column(String... patterns) {
        for (String pattern : patterns) {
            int[] found = IntStream.range(0, names.size())
                    .filter(column -> names.get(column).matches(pattern))
                    .toArray();
            if (found.length > 1) {
                throw problem(
                        header,
                        "there are two " + header.cell(found[0]) + " columns"
                                + (header.cell(found[0]).equals(header.cell(found[1]))
                                        ? ""
                                        : ", of which the other is " + Json.quoted(header.cell(found[1]))));
            }
            if (found.length == 1) {
                return OptionalInt.of(found[0]);
            }
        }
        return OptionalInt.empty();
    }

    public String nameOf(int column) {
        return names.get(column);
    }

    public List<String> names() {
        return names;
    }

    /** A comma is a decimal mark, unless a point follows it, and then it groups thousands. */
    public double number(Row row, int column) {
        String cell = row.cell(column);
        String digits = Normalizer.normalize(cell, Normalizer.Form.NFKC).replace('\u2212', '-');
        digits = digits.matches("[+-]?\\d{1,3}(,\\d{3}){1,3}\\.\\d*")
                ? digits.replace(",", "")
                : digits.replace(',', '.');
        if (digits.length() > 100
                || !NUMBER.matcher(digits).matches()
                || Double.isInfinite(Double.parseDouble(digits))) {
            throw problem(
                    row,
                    header.cell(column)
                            + (cell.isEmpty() ? " is empty" : " must be a number, got " + Json.quoted(cell)));
        }
        return Double.parseDouble(digits);
    }

    public Problem problem(Row row, String what) {
        return new Problem(file + ", " + row.place() + ": " + what);
    }
}
