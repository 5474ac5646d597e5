package org.holostim.controller.targets;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.holostim.controller.json.Json;
import org.holostim.controller.sheet.Cells;
import org.holostim.controller.sheet.Sheet;

/** Targets in a table: our own CSV, other programs' measurements, and whatever has headings like theirs. */
final class Tables {
    private static final Map<String, Double> UM_PER_UNIT = Map.of("um", 1.0, "mm", 1e3, "nm", 1e-3);

    private final Sheet sheet;
    private final Import given;
    private final Consumer<String> notes;
    private final Columns columns;
    private final Dialect dialect;
    private final OptionalInt label;
    private final OptionalInt power;

    /** The number of the first pixel and plane, where the file or the user says that it is not the dialect's. */
    private final OptionalInt countFrom;

    private Tables(Sheet sheet, Import given, OptionalInt countFrom, Consumer<String> notes) {
        this.sheet = sheet;
        this.given = given;
        this.notes = notes;
        this.countFrom = countFrom;
        columns = Columns.of(sheet, given.hints());
        dialect = columns.dialect();
        label = sheet.column(NapariShapes.are(sheet) ? new String[] {"index"} : dialect.labels());
        power = sheet.column("powermw", "powerinmw");
    }

    static Regions ofText(String text, Path file, Import given, Consumer<String> notes) {
        return read(
                Sheet.parse(text, file, Columns::isHeader)
                        .orElseThrow(() -> new IllegalArgumentException(
                                "has no header with x_um and y_um; the first line should be x_um,y_um,z_um,power_mw")),
                given,
                notes);
    }

    static Regions ofWorkbook(byte[] zip, Path file, Import given, Consumer<String> notes) {
        Function<List<String>, String> choice = names -> Choice.among(
                names,
                "worksheets with headings such as x_um and y_um",
                given.hints().select());
        return read(Sheet.ofWorkbook(zip, file, Columns::isHeader, choice, notes), given, notes);
    }

    private static Regions read(Sheet sheet, Import given, Consumer<String> notes) {
        if (!given.hints().axes().isEmpty() && !sheet.names().contains("axis0")) {
            notes.accept("names its columns itself, so --axes is not used");
        }
        return RoiManagerList.is(sheet)
                ? RoiManagerList.read(sheet, given, notes)
                : read(sheet, given, given.hints().countFrom(), notes);
    }

    static Regions read(Sheet sheet, Import given, OptionalInt countFrom, Consumer<String> notes) {
        return new Tables(sheet, given, countFrom, notes).regions();
    }

    private String unit(int column) {
        String name = sheet.nameOf(column);
        if (name.matches(".+" + Columns.UNIT)) {
            return name.substring(name.length() - 2);
        }
        return dialect == Dialect.QUPATH && name.matches("centroid.m") ? "um" : "";
    }

    private Regions regions() {
        int x = columns.x().column();
        int y = columns.y().column();
        if (!unit(x).equals(unit(y))) {
            throw sheet.problem(sheet.header(), "x and y have different units");
        }
        Regions.Unit lateral = lateral(x);
        Regions.Unit axial =
                columns.z().isEmpty() ? Regions.Unit.NONE : axial(columns.z().getAsInt(), lateral);
        // Passing over one of these would put the light at the wrong depth or power.
        refuseLookalike(columns.z(), "z_um", "z(pos|coord).*|depth.*|(pos(ition)?)?z(cm|metre|inch(es)?)");
        refuseLookalike(
                given.powerMw().isPresent() ? OptionalInt.of(0) : power,
                "power_mw, or pass --power-mw",
                "p|pmw|mw|pow.*|pwr.*|weight|intensity");
        if (columns.x().isOfBox()) {
            notes.accept("has boxes and no centres, so each target is the middle of its box");
        }
        Sheet cells = CellRows.ofCells(sheet, columns, label, given.hints(), notes);
        Function<Sheet.Row, Regions.Region> region = row -> region(row, axial);
        return new Regions(
                NapariShapes.are(sheet)
                        ? NapariShapes.centroids(cells, region)
                        : measured(cells).stream().map(region).toList(),
                lateral,
                axial,
                ImageFacts.NONE);
    }

    /** A measuring program leaves gaps where it found nothing. In a list that somebody typed, a gap is a slip. */
    private List<Sheet.Row> measured(Sheet cells) {
        boolean typed = !dialect.hasFixedHeadings()
                && UM_PER_UNIT.containsKey(unit(columns.x().column()));
        Predicate<Sheet.Row> lacks = row -> !typed
                && Stream.of(columns.x(), columns.y())
                        .anyMatch(axis -> row.cell(axis.column()).matches("(?i)|nan|n/?a|null"));
        List<String> lacking = cells.rows().stream()
                .filter(lacks)
                .map(row -> row.place() + (label(row).isEmpty() ? "" : " (" + Json.quoted(label(row)) + ")"))
                .toList();
        if (!lacking.isEmpty()) {
            notes.accept("has " + lacking.size() + " row(s) without both coordinates, which are left out: "
                    + String.join(", ", lacking));
        }
        return cells.only(lacks.negate()).rows();
    }

    private String label(Sheet.Row row) {
        String name = label.isPresent() ? Cells.unguarded(row.cell(label.getAsInt())) : "";
        name = name.isEmpty() && sheet.header().cell(0).isEmpty() ? row.cell(0) : name;
        // napari writes its index as it does its coordinates.
        return dialect == Dialect.NAPARI ? name.replaceFirst("^(\\d+)[.,]0+$", "$1") : name;
    }

    private Regions.Region region(Sheet.Row row, Regions.Unit axial) {
        double firstPixel = countFrom.orElse(0) + (columns.x().isOfBox() ? 0.5 : 0);
        return new Regions.Region(
                row.place(),
                label(row),
                centre(row, columns.x()),
                centre(row, columns.y()),
                columns.z().isEmpty()
                        ? 0
                        : um(row, columns.z().getAsInt()) - (axial == Regions.Unit.INDEX ? firstPlane() : 0),
                countFrom.isPresent() || columns.x().isOfBox() ? firstPixel : dialect.firstPixel,
                power.isEmpty() || given.powerMw().isPresent()
                        ? OptionalDouble.empty()
                        : OptionalDouble.of(sheet.number(row, power.getAsInt())));
    }

    /** ImageJ counts its slices from 1. */
    private int firstPlane() {
        return sheet.nameOf(columns.z().orElseThrow()).equals("slice")
                ? 1
                : countFrom.orElse(dialect == Dialect.MATLAB ? 1 : 0);
    }

    private double centre(Sheet.Row row, Columns.Axis axis) {
        double value = um(row, axis.column());
        if (axis.size().isPresent()) {
            return value + um(row, axis.size().getAsInt()) / 2;
        }
        return axis.farEdge().isPresent() ? (value + um(row, axis.farEdge().getAsInt())) / 2 : value;
    }

    private double um(Sheet.Row row, int column) {
        return sheet.number(row, column) * UM_PER_UNIT.getOrDefault(unit(column), 1.0);
    }

    private Regions.Unit lateral(int x) {
        if (!unit(x).isEmpty()) {
            return unit(x).equals("px")
                    ? Regions.Unit.INDEX
                    : dialect == Dialect.PLAIN ? Regions.Unit.UM : Regions.Unit.IMAGE_UM;
        }
        if (given.units().equals(Optional.of(Import.Units.UM))) {
            return dialect != Dialect.PLAIN || given.origin().isPresent() ? Regions.Unit.IMAGE_UM : Regions.Unit.UM;
        }
        if (given.units().isPresent() || dialect.alwaysInPixels) {
            return Regions.Unit.INDEX;
        }
        if (given.umPerPx().isEmpty() && given.hints().scaleFrom().isEmpty()) {
            throw sheet.problem(
                    sheet.header(),
                    "the unit of " + Json.quoted(sheet.header().cell(x)) + " is not stated; for pixels pass --um-per-px"
                            + (given.calibrated().isPresent() ? " or --units px" : "")
                            + ", and for µm pass --units um");
        }
        boolean keepsItsNumbers = !given.isCentred() && given.umPerPx().orElse(0) == 1;
        if ((dialect == Dialect.IMAGEJ || dialect == Dialect.TRACKMATE) && !keepsItsNumbers) {
            notes.accept(
                    "does not state the unit of its x and y, which are taken for pixels; if its image was calibrated they are in µm, so pass --units um");
        }
        return Regions.Unit.INDEX;
    }

    private Regions.Unit axial(int z, Regions.Unit lateral) {
        if (UM_PER_UNIT.containsKey(unit(z))) {
            return Regions.Unit.UM;
        }
        if (unit(z).equals("px")
                || sheet.nameOf(z).matches("slice|i?plane|zindex")
                || (dialect.alwaysInPixels && lateral == Regions.Unit.INDEX)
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
}
