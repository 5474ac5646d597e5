package org.holostim.controller.sheet;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.holostim.controller.problem.Problem;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.dataformat.csv.CsvMapper;
import tools.jackson.dataformat.csv.CsvReadFeature;
import tools.jackson.dataformat.csv.CsvSchema;

/** CSV and its kin, with any title above the header. */
final class DelimitedSheet {
    static final int MAX_LINES_ABOVE_HEADER = 50;
    private static final int MAX_HEADER_LENGTH = 50_000;
    private static final CsvMapper CSV =
            CsvMapper.builder().enable(CsvReadFeature.TRIM_SPACES).build();

    private DelimitedSheet() {}

    static Optional<Sheet> parse(String text, Path file, Predicate<List<String>> isHeader) {
        int start = 0;
        for (int line = 1; line <= MAX_LINES_ABOVE_HEADER && start < text.length(); line++) {
            int end = text.indexOf('\n', start) < 0 ? text.length() : text.indexOf('\n', start);
            String candidate = text.substring(start, Math.min(end, start + MAX_HEADER_LENGTH));
            for (char separator : new char[] {',', ';', '\t', '|'}) {
                if (isHeader.test(Pattern.compile(Pattern.quote(String.valueOf(separator)))
                        .splitAsStream(candidate)
                        .limit(Sheet.MAX_COLUMNS)
                        .map(Sheet::name)
                        .toList())) {
                    return Optional.of(table(text.substring(start), file, line, separator));
                }
            }
            start = end + 1;
        }
        return Optional.empty();
    }

    private static Sheet table(String text, Path file, int firstLine, char separator) {
        List<Sheet.Row> rows = new ArrayList<>();
        int line = firstLine;
        try (JsonParser parser = CSV.reader(CsvSchema.emptySchema().withColumnSeparator(separator))
                .createParser(text)) {
            while (parser.nextToken() != null) {
                List<String> cells = new ArrayList<>();
                while (parser.nextToken() == JsonToken.VALUE_STRING) {
                    if (cells.size() == Sheet.MAX_COLUMNS) {
                        throw new Problem(file + ", line " + line + " has more than the limit of " + Sheet.MAX_COLUMNS
                                + " columns");
                    }
                    cells.add(parser.getString());
                }
                var row = new Sheet.Row("line " + line, cells);
                line += 1
                        + (int) cells.stream()
                                .flatMapToInt(String::chars)
                                .filter(c -> c == '\n')
                                .count();
                if (!rows.isEmpty()
                        && row.cells().stream()
                                .skip(rows.getFirst().cells().size())
                                .anyMatch(cell -> !cell.isEmpty())) {
                    throw new Problem(
                            file + ", " + row.place()
                                    + ": there are more values than headings; with decimal commas, separate values by semicolons");
                }
                // Files that were joined repeat their header.
                if (rows.isEmpty()
                        || !(row.isBlank() || row.cells().equals(rows.getFirst().cells()))) {
                    rows.add(row);
                }
                if (rows.size() > Sheet.MAX_ROWS + 1) {
                    throw new Problem(file + " has more than the limit of " + Sheet.MAX_ROWS + " rows");
                }
            }
        } catch (JacksonException e) {
            throw new Problem(file + ", line " + line + ": " + e.getOriginalMessage(), e);
        }
        return new Sheet(file, rows.getFirst(), rows.subList(1, rows.size()));
    }
}
