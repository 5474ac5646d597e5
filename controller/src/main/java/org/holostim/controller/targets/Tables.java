package org.holostim.controller.targets;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.holostim.controller.json.Json;
import org.holostim.controller.sheet.Cells;
import org.holostim.controller.sheet.Sheet;

/** Targets in a table: our own CSV, ImageJ's Results, and whatever has headings like theirs. */
final class Tables {
    private static final Map<String, Double> UM_PER_UNIT = Map.of("um", 1.0, "mm", 1e3, "nm", 1e-3);
    private static final String UNIT = "(um|mm|nm|px)";
    private static final List<String> SUMMARY = List.of("Mean", "SD", "Min", "Max");

    private final Sheet sheet;
    private final Import given;

    private Tables(Sheet sheet, Import given) {
        this.sheet = sheet;
        this.given = given;
    }

    /** The names of a coordinate's column, the clearest first. ImageJ's XM is a centre of mass. */
    private static String[] names(String axis) {
        String others = "(centroid|cent(er|re)|pos(ition)?|coord(inate)?)";
        return new String[] {
            axis + "um", axis + UNIT, axis, "(" + others + axis + "|" + axis + others + ")" + UNIT + "?", axis + "m"
        };
    }

    private static boolean isHeader(List<String> headings) {
        return headings.containsAll(List.of("centroid0", "centroid1"))
                || (Sheet.hasColumn(headings, names("x")) && Sheet.hasColumn(headings, names("y")));
    }

    static Regions read(String text, Path file, Import given, Consumer<String> notes) {
        return new Tables(
                        Sheet.parse(text, file, Tables::isHeader)
                                .orElseThrow(
                                        () -> new IllegalArgumentException(
                                                "has no header with x_um and y_um; the first line should be x_um,y_um,z_um,power_mw")),
                        given)
                .regions(notes);
    }

    /** scikit-image numbers the axes from the slowest, so that x is the last. */
    private OptionalInt column(String axis) {
        int last = sheet.names().contains("centroid2") ? 2 : 1;
        return sheet.names().contains("centroid0")
                ? sheet.column("centroid" + (last - "xyz".indexOf(axis)))
                : sheet.column(names(axis));
    }

    private String unit(int column) {
        String name = sheet.nameOf(column);
        return name.matches(".+" + UNIT) ? name.substring(name.length() - 2) : "";
    }

    private Regions regions(Consumer<String> notes) {
        int x = column("x").orElseThrow();
        int y = column("y").orElseThrow();
        if (!unit(x).equals(unit(y))) {
            throw sheet.problem(sheet.header(), "x and y have different units");
        }
        boolean imageJ = unit(x).isEmpty()
                && (sheet.header().cell(0).isEmpty() || sheet.names().contains("area"))
                && sheet.header().cell(x).matches("XM?");
        Regions.Unit lateral = lateral(x, imageJ);
        OptionalInt z = column("z").isPresent() ? column("z") : sheet.column("slice", "i?plane");
        Regions.Unit axial = z.isEmpty() ? Regions.Unit.NONE : axial(z.getAsInt(), lateral);
        OptionalInt power = sheet.column("powermw", "powerinmw");
        // Passing over one of these would put the light at the wrong depth or power.
        refuseLookalike(z, "z_um", "z(pos|coord).*|depth.*");
        refuseLookalike(
                given.powerMw().isPresent() ? OptionalInt.of(0) : power,
                "power_mw, or pass --power-mw",
                "p|pmw|mw|pow.*|pwr.*|weight|intensity");
        OptionalInt label = sheet.column(
                "label", "name", "(cell|roi|neuron|target)?(id|name|index|number)", "cell|roi|neuron|target");
        OptionalInt number = sheet.header().cell(0).isEmpty() ? OptionalInt.of(0) : OptionalInt.empty();

        List<Regions.Region> regions = new ArrayList<>();
        List<String> lacking = new ArrayList<>();
        for (Sheet.Row row : withoutSummary(label, notes)) {
            String name = label.isPresent() ? Cells.unguarded(row.cell(label.getAsInt())) : "";
            name = name.isEmpty() && number.isPresent() ? row.cell(0) : name;
            // A measuring program leaves gaps where it found nothing. In a list that somebody typed, a gap is a slip.
            if (!UM_PER_UNIT.containsKey(unit(x))
                    && IntStream.of(x, y).anyMatch(column -> row.cell(column).matches("(?i)|nan|n/?a|null"))) {
                lacking.add(row.place() + (name.isEmpty() ? "" : " (" + Json.quoted(name) + ")"));
                continue;
            }
            regions.add(new Regions.Region(
                    row.place(),
                    name,
                    um(row, x),
                    um(row, y),
                    // ImageJ counts its slices from 1.
                    z.isEmpty()
                            ? 0
                            : um(row, z.getAsInt())
                                    - (sheet.nameOf(z.getAsInt()).equals("slice") ? 1 : 0),
                    imageJ ? 0.5 : 0,
                    power.isEmpty() || given.powerMw().isPresent()
                            ? OptionalDouble.empty()
                            : OptionalDouble.of(sheet.number(row, power.getAsInt()))));
        }
        if (!lacking.isEmpty()) {
            notes.accept("has " + lacking.size() + " row(s) without both coordinates, which are left out: "
                    + String.join(", ", lacking));
        }
        return new Regions(regions, lateral, axial, ImageFacts.NONE);
    }

    private double um(Sheet.Row row, int column) {
        return sheet.number(row, column) * UM_PER_UNIT.getOrDefault(unit(column), 1.0);
    }

    private Regions.Unit lateral(int x, boolean imageJ) {
        if (!unit(x).isEmpty()) {
            return unit(x).equals("px") ? Regions.Unit.INDEX : Regions.Unit.UM;
        }
        if (given.units().isEmpty() && given.umPerPx().isEmpty()) {
            throw sheet.problem(
                    sheet.header(),
                    "the unit of " + Json.quoted(sheet.header().cell(x)) + " is not stated; for pixels pass --um-per-px"
                            + (given.calibrated().isPresent() ? " or --units px" : "")
                            + ", and for µm pass --units um");
        }
        if (given.units().orElse(Import.Units.PX) == Import.Units.PX) {
            return Regions.Unit.INDEX;
        }
        return imageJ || given.origin().isPresent() ? Regions.Unit.IMAGE_UM : Regions.Unit.UM;
    }

    private Regions.Unit axial(int z, Regions.Unit lateral) {
        if (UM_PER_UNIT.containsKey(unit(z))) {
            return Regions.Unit.UM;
        }
        if (unit(z).equals("px")
                || sheet.nameOf(z).matches("slice|i?plane")
                || given.zStepUm().isPresent()) {
            return Regions.Unit.INDEX;
        }
        if (given.units().equals(Optional.of(Import.Units.UM))
                || sheet.rows().stream().allMatch(row -> sheet.number(row, z) == 0)) {
            return Regions.Unit.UM;
        }
        throw sheet.problem(
                sheet.header(),
                "the unit of " + Json.quoted(sheet.header().cell(z)) + " is not clear; name it z_um"
                        + (lateral == Regions.Unit.UM ? " or pass --units um" : "")
                        + ", or if it counts planes pass --z-step-um");
    }

    private void refuseLookalike(OptionalInt found, String wanted, String lookalikes) {
        for (int column = 0; column < sheet.names().size() && found.isEmpty(); column++) {
            if (sheet.nameOf(column).matches(lookalikes)) {
                throw sheet.problem(
                        sheet.header(),
                        "the unit of " + Json.quoted(sheet.header().cell(column))
                                + " is not clear; convert it if need be, and name it " + wanted);
            }
        }
    }

    /** ImageJ's Summarize adds four rows that look like cells, and a spreadsheet's total is one. */
    private List<Sheet.Row> withoutSummary(OptionalInt label, Consumer<String> notes) {
        List<Sheet.Row> rows = sheet.rows();
        int first = rows.size() - SUMMARY.size();
        if (first > 0
                && IntStream.of(0, label.orElse(0))
                        .anyMatch(column -> rows.subList(first, rows.size()).stream()
                                .map(row -> row.cell(column))
                                .toList()
                                .equals(SUMMARY))) {
            notes.accept("ends in ImageJ's summary, from " + rows.get(first).place() + ", which is left out");
            return rows.subList(0, first);
        }
        if (sheet.endsInTotals(label)) {
            notes.accept("ends in a row of totals, " + rows.getLast().place() + ", which is left out");
            return rows.subList(0, rows.size() - 1);
        }
        return rows;
    }
}
