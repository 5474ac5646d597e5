package org.holostim.controller.sheet;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.holostim.controller.json.Json;

/** Rows under a header that repeat it in other words, or give its units. A unit counts as if it ended its heading. */
final class Subheadings {
    private static final int MAX_ROWS = 6;
    private static final Pattern BRACKETED = Pattern.compile("[(\\[]([^(\\[]*)[)\\]]$");
    private static final Pattern UNIT = Pattern.compile("um|mm|nm|cm|m|inch(es)?|px|mw|uw|w|mv");
    private static final Pattern STARTS_AS_NUMBER = Pattern.compile("[+\\-\u2212]?[.,]?\\d");
    private static final Pattern LAST_WORD = Pattern.compile("[^\\p{L}](\\p{L}++)[)\\]]?$");

    private Subheadings() {}

    static Sheet takenFrom(Sheet sheet, Predicate<List<String>> isHeader) {
        List<Sheet.Row> found = sheet.rows().stream()
                .limit(MAX_ROWS)
                .takeWhile(row -> row.cells().stream()
                                .noneMatch(
                                        cell -> STARTS_AS_NUMBER.matcher(cell).lookingAt())
                        && (isUnits(row)
                                || isHeader.test(
                                        row.cells().stream().map(Sheet::name).toList())))
                .toList();
        List<String> names = new ArrayList<>(sheet.names());
        for (Sheet.Row row : found) {
            for (int column = 0; column < names.size(); column++) {
                String heading = sheet.header().cell(column);
                String unit = unit(row.cell(column));
                Matcher last = LAST_WORD.matcher(heading);
                String own = last.find() ? unit(last.group(1)) : "";
                if (!unit.isEmpty() && !own.isEmpty() && !unit.equals(own)) {
                    throw sheet.problem(
                            row, Json.quoted(heading) + " is given another unit, " + Json.quoted(row.cell(column)));
                }
                if (!names.get(column).endsWith(unit)) {
                    names.set(column, names.get(column) + unit);
                }
            }
            if (!isHeader.test(names)) {
                throw sheet.problem(row, "these units are not read here; convert lengths to µm and powers to mW");
            }
        }
        // Files that were joined repeat these rows too.
        Set<List<String>> repeated = found.stream().map(Sheet.Row::cells).collect(Collectors.toSet());
        return sheet.named(names).only(row -> !repeated.contains(row.cells()));
    }

    private static boolean isUnits(Sheet.Row row) {
        return row.cells().stream().filter(cell -> !unit(cell).isEmpty()).count() >= 2
                || (!row.isBlank()
                        && row.cells().stream()
                                .allMatch(cell -> cell.matches("(?i)|[-–—]|units?|v|volts?|[(\\[].*[)\\]]")
                                        || !unit(cell).isEmpty()));
    }

    /** Empty for a cell that gives no unit of length or power. An m alone would turn x into ImageJ's XM. */
    private static String unit(String cell) {
        Matcher bracketed = BRACKETED.matcher(cell);
        String name = Sheet.name(bracketed.find() ? bracketed.group(1) : cell);
        return !UNIT.matcher(name).matches() ? "" : name.equals("m") ? "metre" : name;
    }
}
