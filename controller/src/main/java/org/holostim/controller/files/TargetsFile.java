package org.holostim.controller.files;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.rig.SamplePoint;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.dataformat.csv.CsvMapper;
import tools.jackson.dataformat.csv.CsvReadFeature;
import tools.jackson.dataformat.csv.CsvSchema;

/** Reads targets from a table with the columns x_um and y_um, and optionally z_um, power_mw and label. */
public final class TargetsFile {
    private static final int MAX_MEGABYTES = 8;
    private static final int MAX_LINES_ABOVE_HEADER = 50;
    private static final double DEFAULT_POWER_MW = 1;
    private static final List<String> NUMBER_COLUMNS = List.of("x_um", "y_um", "z_um", "power_mw");
    private static final Pattern NUMBER = Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");
    private static final CsvMapper CSV =
            CsvMapper.builder().enable(CsvReadFeature.TRIM_SPACES).build();

    private record Row(int line, List<String> cells) {}

    private final Path file;
    private final Function<SamplePoint, Optional<Reach.Objection>> reach;
    private final Map<String, Integer> columns = new HashMap<>();
    private int width;

    private TargetsFile(Path file, Function<SamplePoint, Optional<Reach.Objection>> reach) {
        this.file = file;
        this.reach = reach;
    }

    /** Throws a {@link Problem} that names the line of any row that cannot be used. */
    public static List<Target> read(Path file, Reach reach) {
        return read(file, reach::objection);
    }

    /** The same, for any test of whether a point is within reach. */
    public static List<Target> read(Path file, Function<SamplePoint, Optional<Reach.Objection>> reach) {
        List<String> lines = TextFile.read(file, MAX_MEGABYTES).lines().toList();
        for (int line = 0; line < Math.min(lines.size(), MAX_LINES_ABOVE_HEADER); line++) {
            for (char separator : new char[] {',', ';', '\t', '|'}) {
                List<String> names = Arrays.stream(lines.get(line).split(Pattern.quote(String.valueOf(separator))))
                        .map(TargetsFile::columnName)
                        .toList();
                if (names.contains("x_um") && names.contains("y_um")) {
                    return new TargetsFile(file, reach)
                            .table(String.join("\n", lines.subList(line, lines.size())), line, separator);
                }
            }
        }
        throw new Problem(file + " has no header with x_um and y_um; the first line should be x_um,y_um,z_um,power_mw");
    }

    /** Turns "X (µm)" into x_um. A bare "x" stays as it is, since it could be pixels. */
    private static String columnName(String heading) {
        String letters =
                heading.toLowerCase(Locale.ROOT).replaceAll("[µμ]", "u").replaceAll("[^\\p{L}\\p{N}]", "");
        return NUMBER_COLUMNS.stream()
                .filter(name -> name.replace("_", "").equals(letters))
                .findFirst()
                .orElse(letters);
    }

    private List<Target> table(String text, int linesAbove, char separator) {
        List<Target> targets = new ArrayList<>();
        int line = linesAbove + 1;
        try (JsonParser parser = CSV.reader(CsvSchema.emptySchema().withColumnSeparator(separator))
                .createParser(text)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                List<String> cells = new ArrayList<>();
                while (parser.nextToken() == JsonToken.VALUE_STRING) {
                    cells.add(parser.getString());
                }
                var row = new Row(
                        line,
                        cells.stream()
                                .map(cell -> cell.replaceAll("^[\\s\\h\u200B]+|[\\s\\h\u200B]+$", ""))
                                .toList());
                line += 1
                        + (int) cells.stream()
                                .flatMapToInt(String::chars)
                                .filter(c -> c == '\n')
                                .count();
                if (columns.isEmpty()) {
                    header(row);
                } else if (row.cells().stream().anyMatch(cell -> !cell.isEmpty())) {
                    targets.add(target(row));
                }
                if (targets.size() > Target.MAX_COUNT) {
                    throw new Problem(file + " has more than the limit of " + Target.MAX_COUNT + " targets");
                }
            }
        } catch (JacksonException e) {
            throw new Problem(file + ", line " + line + ": " + e.getOriginalMessage(), e);
        }
        if (targets.stream().noneMatch(Target::isLit)) {
            throw new Problem(
                    file + (targets.isEmpty() ? " has no targets" : " has no target with a power_mw above 0"));
        }
        return targets;
    }

    private void header(Row row) {
        width = row.cells().size();
        for (int column = 0; column < width; column++) {
            String name = columnName(row.cells().get(column));
            if ((NUMBER_COLUMNS.contains(name) || name.equals("label")) && columns.put(name, column) != null) {
                throw problem(row, "there are two " + name + " columns");
            }
        }
        // Passing over one of these would put the light at the wrong depth or power.
        refuseLookalike(row, "z_um", "z|z(px|pixels?|mm|nm|m|microns?|pos.*|coord.*)|depth.*|plane|slice");
        refuseLookalike(row, "power_mw", "p|pmw|mw|pow.*|pwr.*|weight|intensity");
    }

    private void refuseLookalike(Row row, String wanted, String lookalikes) {
        for (String heading : row.cells()) {
            if (!columns.containsKey(wanted) && columnName(heading).matches(lookalikes)) {
                throw problem(
                        row,
                        "the unit of " + Json.quoted(heading) + " is not clear; convert it if need be, and name it "
                                + wanted);
            }
        }
    }

    private Target target(Row row) {
        if (row.cells().stream().skip(width).anyMatch(cell -> !cell.isEmpty())) {
            throw problem(
                    row, "there are more values than headings; with decimal commas, separate values by semicolons");
        }
        var at = new SamplePoint(
                number(row, "x_um"), number(row, "y_um"), columns.containsKey("z_um") ? number(row, "z_um") : 0);
        reach.apply(at).ifPresent(objection -> {
            String label = cell(row, "label");
            throw problem(
                    row,
                    objection.field()
                            + (label.isEmpty() ? " " : " of " + Json.quoted(label) + " ")
                            + objection.problem());
        });
        try {
            return new Target(
                    at,
                    columns.containsKey("power_mw") ? number(row, "power_mw") : DEFAULT_POWER_MW,
                    cell(row, "label"));
        } catch (IllegalArgumentException e) {
            throw problem(row, String.valueOf(e.getMessage()));
        }
    }

    private String cell(Row row, String name) {
        int column = columns.getOrDefault(name, Integer.MAX_VALUE);
        return column < row.cells().size() ? row.cells().get(column) : "";
    }

    /** A comma is a decimal mark: no coordinate or power here is in the thousands. */
    private double number(Row row, String name) {
        String cell = cell(row, name);
        String digits = Normalizer.normalize(cell, Normalizer.Form.NFKC)
                .replace(',', '.')
                .replace('\u2212', '-');
        if (!NUMBER.matcher(digits).matches()) {
            throw problem(
                    row, cell.isEmpty() ? name + " is empty" : name + " must be a number, got " + Json.quoted(cell));
        }
        return Double.parseDouble(digits);
    }

    private Problem problem(Row row, String what) {
        return new Problem(file + ", line " + row.line() + ": " + what);
    }
}
