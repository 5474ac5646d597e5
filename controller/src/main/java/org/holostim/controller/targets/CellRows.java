package org.holostim.controller.targets;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.holostim.controller.formats.internal.Hints;
import org.holostim.controller.json.Json;
import org.holostim.controller.sheet.Sheet;

/** Leaves out those of a table's rows that are no cells, or are the same cells at another moment, and says so. */
final class CellRows {
    private static final List<String> SUMMARY = List.of("Mean", "SD", "Min", "Max");

    private static final String QUPATHS_REGIONS = "(?i)annotation|tma ?core|tile|root|image";

    private CellRows() {}

    static Sheet ofCells(Sheet all, Columns columns, OptionalInt label, Hints hints, Consumer<String> notes) {
        Sheet sheet = withoutSummary(all, label, notes);
        if (columns.dialect() == Dialect.TRACKMATE) {
            sheet = without(sheet, "visibility", "0(\\.0*)?", "that TrackMate's filters hide", notes);
        }
        if (columns.dialect() == Dialect.QUPATH) {
            sheet = ofOneImage(sheet, hints.select());
            // Cells that were marked by hand are annotations too, so those stay where there is nothing else.
            if (distinct(sheet, sheet.column("objecttype")).stream().anyMatch(type -> !type.matches(QUPATHS_REGIONS))) {
                sheet = without(sheet, "objecttype", QUPATHS_REGIONS, "that are regions around the detections", notes);
            }
        }
        sheet = withValue(sheet, sheet.column("ch", "channel"), hints.channel());
        return ofOneMoment(sheet, columns, hints.frame(), notes);
    }

    /** ImageJ's Summarize adds four rows that look like cells, and a spreadsheet's total is one. */
    private static Sheet withoutSummary(Sheet sheet, OptionalInt label, Consumer<String> notes) {
        List<Sheet.Row> rows = sheet.rows();
        int first = rows.size() - SUMMARY.size();
        if (first > 0
                && IntStream.of(0, label.orElse(0))
                        .anyMatch(column -> rows.subList(first, rows.size()).stream()
                                .map(row -> row.cell(column))
                                .toList()
                                .equals(SUMMARY))) {
            notes.accept("ends in ImageJ's summary, from " + rows.get(first).place() + ", which is left out");
            return sheet.only(row -> !rows.subList(first, rows.size()).contains(row));
        }
        if (sheet.endsInTotals(label)) {
            notes.accept("ends in a row of totals, " + rows.getLast().place() + ", which is left out");
            return sheet.only(row -> !row.equals(rows.getLast()));
        }
        return sheet;
    }

    private static Sheet without(Sheet sheet, String heading, String cells, String which, Consumer<String> notes) {
        Predicate<Sheet.Row> unwanted = row -> false;
        OptionalInt column = sheet.column(heading);
        if (column.isPresent()) {
            unwanted = row -> row.cell(column.getAsInt()).matches(cells);
        }
        List<String> places =
                sheet.rows().stream().filter(unwanted).map(Sheet.Row::place).toList();
        if (!places.isEmpty()) {
            notes.accept("has " + places.size() + " row(s) " + which + ", which are left out: " + Regions.some(places));
        }
        return sheet.only(unwanted.negate());
    }

    private static List<String> distinct(Sheet sheet, OptionalInt column) {
        return column.stream()
                .boxed()
                .flatMap(some -> sheet.rows().stream().map(row -> row.cell(some)))
                .distinct()
                .sorted(Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()))
                .toList();
    }

    private static Sheet ofOneImage(Sheet sheet, Optional<String> select) {
        OptionalInt column = sheet.column("image");
        List<String> images = distinct(sheet, column);
        if (images.isEmpty()) {
            return sheet;
        }
        String image = Choice.among(images, "images", images.size() == 1 ? Optional.empty() : select);
        return sheet.only(row -> row.cell(column.getAsInt()).equals(image));
    }

    private static Sheet withValue(Sheet sheet, OptionalInt column, OptionalInt wanted) {
        if (column.isEmpty() || wanted.isEmpty()) {
            return sheet;
        }
        Sheet chosen = sheet.only(row -> sheet.number(row, column.getAsInt()) == wanted.getAsInt());
        if (chosen.rows().isEmpty()) {
            throw new IllegalArgumentException(
                    "has no row whose " + Json.quoted(sheet.header().cell(column.getAsInt())) + " is "
                            + wanted.getAsInt() + ", but only " + Regions.some(distinct(sheet, column)));
        }
        return chosen;
    }

    /** A tracker lists each cell once a frame, and to light them all would multiply its power. */
    private static Sheet ofOneMoment(Sheet sheet, Columns columns, OptionalInt frame, Consumer<String> notes) {
        List<String> moments = distinct(sheet, columns.moment());
        if (frame.isEmpty() && moments.size() > 1) {
            String several = "has rows of " + moments.size() + " moments or images, by its "
                    + Json.quoted(sheet.header().cell(columns.moment().getAsInt())) + " column";
            String advice = "; pass --frame with one of " + Regions.some(moments);
            if (columns.dialect().hasFixedHeadings()) {
                throw new IllegalArgumentException(several + advice);
            }
            notes.accept(several + ", and all are read" + advice + " to read fewer");
        }
        return withValue(sheet, columns.moment(), frame);
    }
}
