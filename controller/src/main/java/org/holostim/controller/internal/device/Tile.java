package org.holostim.controller.internal.device;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.kernel.Pupil;

/** A block of the pupil's box that one work group takes. It may hang over the edge. */
public record Tile(int firstColumn, int firstRow, int columns, int rows) {
    /** Covers the pupil in strips of columns, each from its own first lit row. */
    public static List<Tile> covering(Pupil pupil, int columns, int rows) {
        List<Tile> tiles = new ArrayList<>();
        for (int first = 0; first < pupil.columns(); first += columns) {
            int tallest = Math.clamp(pupil.columns() / 2, first, first + columns - 1);
            int[] lit = IntStream.range(0, pupil.rows())
                    .filter(row -> pupil.contains(tallest, row))
                    .toArray();
            for (int i = 0; i < lit.length; i += rows) {
                tiles.add(new Tile(first, lit[i], columns, rows));
            }
        }
        return tiles;
    }
}
