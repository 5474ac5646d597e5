package org.holostim.controller.targets;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.holostim.controller.json.Json;
import org.holostim.controller.sheet.Cells;
import org.holostim.controller.sheet.Sheet;

/** What List gives in ImageJ's ROI Manager. Its X and Y are the corner of each ROI's box, always in pixels. */
final class RoiManagerList {
    private RoiManagerList() {}

    static boolean is(Sheet sheet) {
        return sheet.names().containsAll(List.of("name", "type", "x", "y", "width", "height"))
                && Sheet.hasColumn(sheet.names(), "index|points|lwidth");
    }

    static Regions read(Sheet sheet, Import given, Consumer<String> notes) {
        Regions.requireCount(sheet.rows().size());
        var positions = new StackPositions(given.hints());
        List<Regions.Region> regions = new ArrayList<>();
        List<String> outlines = new ArrayList<>();
        for (Sheet.Row row : sheet.rows()) {
            Function<String, String> text = name ->
                    sheet.column(name).stream().mapToObj(row::cell).findFirst().orElse("");
            ToDoubleFunction<String> number = name -> sheet.column(name).stream()
                    .mapToDouble(column -> sheet.number(row, column))
                    .findFirst()
                    .orElse(0);
            String type = text.apply("type");
            boolean point = type.equalsIgnoreCase("Point");
            if (point && number.applyAsDouble("points") > 1) {
                throw sheet.problem(row, "the list has only the box around these points; give the RoiSet.zip");
            }
            if (!point
                    && !type.matches("(?i)Rectangle|Oval|Polygon|Freehand|Traced|Composite|Ellipse|Rotated ?Rect.*")) {
                throw sheet.problem(row, "a " + Json.quoted(type) + " marks no cell; delete it, or make it an area");
            }
            String label =
                    text.apply("name").matches("|null") ? text.apply("index") : Cells.unguarded(text.apply("name"));
            if (type.matches("(?i)Polygon|Freehand|Traced|Composite")) {
                outlines.add(Json.quoted(label));
            }
            // Without a channel or a time, Z merely repeats the plain position.
            int slice = (int) number.applyAsDouble("z");
            boolean inHyperstack = number.applyAsDouble("c") > 0 || number.applyAsDouble("t") > 0;
            regions.add(new Regions.Region(
                    row.place(),
                    label,
                    number.applyAsDouble("x") + (point ? 0 : number.applyAsDouble("width") / 2),
                    number.applyAsDouble("y") + (point ? 0 : number.applyAsDouble("height") / 2),
                    inHyperstack
                            ? Math.max(0, slice - 1)
                            : positions.plane(Math.max(slice, (int) number.applyAsDouble("pos"))),
                    point ? 0 : 0.5));
        }
        if (!outlines.isEmpty()) {
            notes.accept(
                    "has only the boxes around these outlines, whose middles are taken; the RoiSet.zip gives their centroids: "
                            + Regions.some(outlines));
        }
        positions.tell(notes);
        return new Regions(regions, Regions.Unit.INDEX, Regions.Unit.INDEX, ImageFacts.NONE);
    }
}
