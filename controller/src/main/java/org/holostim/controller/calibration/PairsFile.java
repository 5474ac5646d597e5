package org.holostim.controller.calibration;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.holostim.controller.files.TextFile;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.sheet.Sheet;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;

/**
 * A table of asked points, with where each was measured unless a stack is to say that.
 *
 * @param engine if the table names one
 */
public record PairsFile(List<Row> rows, Optional<Steering> engine) {
    private static final int MAX_ROWS = 1000;

    /** One point. */
    public record Row(String label, SamplePoint asked, Optional<SamplePoint> measured) {}

    private static String[] asked(String axis) {
        return new String[] {"(asked|target|commanded)?" + axis + "um", axis + "(asked|target|commanded)um"};
    }

    private static String[] measured(String axis) {
        return new String[] {"(measured|found|observed)" + axis + "um", axis + "(measured|found|observed)um"};
    }

    /** Throws a {@link Problem}. Where no depth was measured, a planar fit takes the asked one. */
    public static PairsFile read(Path file, boolean planar) {
        Sheet sheet = Sheet.parse(
                        TextFile.read(file, Sheet.MAX_MEGABYTES),
                        file,
                        names -> Sheet.hasColumn(names, asked("x")) && Sheet.hasColumn(names, asked("y")))
                .orElseThrow(() -> new Problem(
                        file + " has no header like label,x_um,y_um,z_um,measured_x_um,measured_y_um,measured_z_um"));
        if (sheet.rows().size() > MAX_ROWS) {
            throw new Problem(file + " has more than the limit of " + MAX_ROWS + " points");
        }
        OptionalInt label = sheet.column("label", "name", "id");
        if (sheet.endsInTotals(label)) {
            throw sheet.problem(sheet.rows().getLast(), "this is a row of totals, and no point; delete it");
        }
        List<OptionalInt> asked =
                Stream.of("x", "y", "z").map(axis -> sheet.column(asked(axis))).toList();
        List<OptionalInt> measured = Stream.of("x", "y", "z")
                .map(axis -> sheet.column(measured(axis)))
                .toList();
        List<Row> rows = new ArrayList<>();
        for (Sheet.Row row : sheet.rows()) {
            BiFunction<List<OptionalInt>, Integer, Double> um = (columns, axis) -> sheet.number(
                    row,
                    columns.get(axis)
                            .orElseThrow(() -> sheet.problem(
                                    sheet.header(),
                                    "there is no measured_" + "xyz".charAt(axis) + "_um"
                                            + (axis == 2 ? "; measure depth too, or pass --planar" : ""))));
            var at = new SamplePoint(
                    um.apply(asked, 0), um.apply(asked, 1), asked.get(2).isPresent() ? um.apply(asked, 2) : 0);
            boolean blank = measured.stream()
                    .flatMapToInt(OptionalInt::stream)
                    .allMatch(column -> row.cell(column).isEmpty());
            String name = label.isPresent() ? row.cell(label.getAsInt()) : "";
            rows.add(new Row(
                    name.isEmpty() ? row.place() : name,
                    at,
                    blank
                            ? Optional.empty()
                            : Optional.of(new SamplePoint(
                                    um.apply(measured, 0),
                                    um.apply(measured, 1),
                                    planar ? at.zUm() : um.apply(measured, 2)))));
        }
        return new PairsFile(rows, engine(sheet));
    }

    private static Optional<Steering> engine(Sheet sheet) {
        List<String> named = sheet.column("engine").stream()
                .boxed()
                .flatMap(column ->
                        sheet.rows().stream().map(row -> row.cell(column).toLowerCase(Locale.ROOT)))
                .filter(name -> !name.isEmpty())
                .distinct()
                .toList();
        Optional<Steering> engine = Stream.of(Steering.values())
                .filter(known -> named.equals(List.of(known.spelling())))
                .findFirst();
        if (engine.isEmpty() && !named.isEmpty()) {
            throw sheet.problem(sheet.header(), "engine must be the same in every row, and slm, galvo or aod");
        }
        return engine;
    }

    /** With the measured places taken from spots, in the image's micrometres. */
    public PairsFile matchedTo(List<SamplePoint> spots, boolean planar) {
        int[] found = Matching.of(rows.stream().map(Row::asked).toList(), spots);
        return new PairsFile(
                IntStream.range(0, rows.size())
                        .mapToObj(n -> new Row(
                                rows.get(n).label(),
                                rows.get(n).asked(),
                                Optional.of(found[n])
                                        .filter(spot -> spot >= 0)
                                        .map(spots::get)
                                        .map(at -> planar
                                                ? new SamplePoint(
                                                        at.xUm(),
                                                        at.yUm(),
                                                        rows.get(n).asked().zUm())
                                                : at)))
                        .toList(),
                engine);
    }

    /** Of the places alone, by which the same measurements are known again however they were saved. */
    public String checksum() {
        var crc = new CRC32C();
        rows.stream()
                .flatMap(row -> row.measured().stream().flatMap(at -> Stream.of(row.asked(), at)))
                .map(at -> Json.plain(at.xUm()) + " " + Json.plain(at.yUm()))
                .sorted()
                .forEach(place -> crc.update(place.getBytes(UTF_8)));
        return HexFormat.of().toHexDigits((int) crc.getValue());
    }
}
