package org.holostim.controller.targets;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Function;
import org.holostim.controller.json.Json;
import org.holostim.controller.sheet.Sheet;
import org.holostim.controller.targets.Regions.Region;

/** napari's layer of shapes, which has a row for each vertex. An ellipse's are the corners of its box. */
final class NapariShapes {
    private NapariShapes() {}

    static boolean are(Sheet sheet) {
        return sheet.names().containsAll(List.of("index", "vertexindex"));
    }

    /** Takes the vertices that {@code vertex} makes of the rows, and gives each shape's centroid. */
    static List<Region> centroids(Sheet sheet, Function<Sheet.Row, Region> vertex) {
        int index = sheet.column("index").orElseThrow();
        OptionalInt type = sheet.column("shapetype");
        Map<Double, List<Region>> shapes = new LinkedHashMap<>();
        for (Sheet.Row row : sheet.rows()) {
            if (type.isPresent() && !row.cell(type.getAsInt()).matches("(?i)rectangle|ellipse|polygon")) {
                throw sheet.problem(
                        row,
                        "a " + Json.quoted(row.cell(type.getAsInt())) + " marks no cell; delete it, or draw an area");
            }
            shapes.computeIfAbsent(sheet.number(row, index), _ -> new ArrayList<>())
                    .add(vertex.apply(row));
        }
        return shapes.values().stream().map(NapariShapes::centroid).toList();
    }

    /** Of a fan of triangles from the first vertex, each weighted by its signed area. */
    private static Region centroid(List<Region> vertices) {
        Region first = vertices.getFirst();
        double area = 0;
        double x = 0;
        double y = 0;
        for (int n = 2; n < vertices.size(); n++) {
            Region a = vertices.get(n - 1);
            Region b = vertices.get(n);
            double part = (a.x() - first.x()) * (b.y() - first.y()) - (b.x() - first.x()) * (a.y() - first.y());
            area += part;
            x += part * (first.x() + a.x() + b.x()) / 3;
            y += part * (first.y() + a.y() + b.y()) / 3;
        }
        if (Math.abs(area) < 1e-9) {
            throw new IllegalArgumentException("has a shape with no area in x and y, at " + first.place());
        }
        return first.movedTo(
                x / area,
                y / area,
                vertices.stream().mapToDouble(Region::z).average().orElseThrow());
    }
}
