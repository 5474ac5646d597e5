package org.holostim.controller.hologram.tornado;

import org.holostim.controller.hologram.kernel.Dealing;
import org.holostim.controller.hologram.tornado.Memory.Order;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/** A tile's columns and rows, looked up on the device: neighbours in a full pass, and as {@link Dealing} has them in a sample. */
final class Tiles {
    private Tiles() {}

    static int column(FloatArray order, FloatArray pupil, int tile, int place) {
        if (order.get(Order.COMPRESSION) < 1) {
            return place + (int) pupil.get(Tiling.TILES + 2 * tile);
        }
        int strip = tile % (int) pupil.get(Tiling.STRIPS);
        return (int) pupil.get((int) pupil.get(Tiling.DEALT_COLUMNS) + strip * Sweep.COLUMNS + place);
    }

    /** A place that the sample does not fill gets a row outside the pupil. */
    static int row(FloatArray order, FloatArray pupil, int tile, int place) {
        int compression = (int) order.get(Order.COMPRESSION);
        if (compression < 1) {
            return place + (int) pupil.get(Tiling.TILES + 2 * tile + 1);
        }
        int strips = (int) pupil.get(Tiling.STRIPS);
        int quads = (int) pupil.get(Tiling.QUADS);
        int strip = tile % strips;
        int count =
                ((strip + 1) * quads + compression - 1) / compression - (strip * quads + compression - 1) / compression;
        int index = (tile / strips * Sweep.ROWS + place) / Dealing.QUAD_ROWS;
        int quad = ((int) order.get(Order.FIRST_QUAD) + strip * quads / strips + index) % quads;
        int row = (int)
                pupil.get((int) pupil.get(Tiling.DEALT_ROWS) + quad * Dealing.QUAD_ROWS + place % Dealing.QUAD_ROWS);
        return index < count ? row : quads * Dealing.QUAD_ROWS + 1;
    }
}
