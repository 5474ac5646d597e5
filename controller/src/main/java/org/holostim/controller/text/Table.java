package org.holostim.controller.text;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A table that reads well in a terminal and pastes as Markdown. */
public final class Table {
    private final List<List<String>> rows = new ArrayList<>();

    public Table(String... headings) {
        rows.add(List.of(headings));
    }

    public void row(String... cells) {
        rows.add(List.of(cells));
    }

    /** Adds a row from a format that has | between its cells. */
    @SuppressWarnings("AnnotateFormatMethod")
    public void add(String format, Object... values) {
        rows.add(List.of(String.format(Locale.ROOT, format, values).split("\\|", -1)));
    }

    public void print(PrintWriter out, String title) {
        int[] widths = IntStream.range(0, rows.getFirst().size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0))
                .toArray();
        out.println(title);
        out.println();
        for (int i = 0; i < rows.size(); i++) {
            List<String> row = rows.get(i);
            out.println(line(
                    widths,
                    column -> row.get(column)
                            + " ".repeat(widths[column] - row.get(column).length())));
            if (i == 0) {
                out.println(line(widths, column -> "-".repeat(widths[column])));
            }
        }
        out.println();
    }

    private static String line(int[] widths, IntFunction<String> cell) {
        return IntStream.range(0, widths.length).mapToObj(cell).collect(Collectors.joining(" | ", "| ", " |"));
    }
}
