package org.holostim.controller.hologram.tornado;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.kernel.Dealing;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.Sample;
import org.holostim.controller.internal.device.Tile;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/** The pupil as {@link Sweep} needs it, uploaded once: its tiles, the deal of its columns and rows, and the beam. */
final class Tiling {
    // The header, whose last four entries say where the tables begin.
    static final int STRIPS = 0;
    static final int QUADS = 1;
    static final int FIRST_X = 2;
    static final int FIRST_Y = 3;
    static final int RADIUS = 4;
    static final int SINE_SQUARED = 5;
    static final int DEALT_COLUMNS = 6;
    static final int DEALT_ROWS = 7;
    static final int COLUMN_BEAM = 8;
    static final int ROW_BEAM = 9;

    /** Each tile's first column and row follow the header. */
    static final int TILES = 10;

    final FloatArray table;

    /** Tiles that touch the pupil. */
    final List<Tile> litTiles;

    private final Pupil pupil;
    private final Dealing dealing;

    Tiling(Pupil pupil) {
        this.pupil = pupil;
        dealing = new Dealing(pupil);
        List<Double> values = new ArrayList<>(List.of(
                (double) dealing.strips(),
                (double) dealing.quads(),
                pupil.x(0),
                pupil.y(0),
                pupil.radiusPx(),
                pupil.sineSquaredPerPx2(),
                0.0,
                0.0,
                0.0,
                0.0));
        litTiles = Tile.covering(pupil, Sweep.COLUMNS, Sweep.ROWS);
        litTiles.forEach(tile -> values.addAll(List.of((double) tile.firstColumn(), (double) tile.firstRow())));
        append(values, DEALT_COLUMNS, stride(), i -> dealing.column(i / Sweep.COLUMNS, i % Sweep.COLUMNS));
        append(
                values,
                DEALT_ROWS,
                dealing.quads() * Dealing.QUAD_ROWS,
                i -> dealing.row(i / Dealing.QUAD_ROWS, i % Dealing.QUAD_ROWS));
        append(values, COLUMN_BEAM, stride(), column -> pupil.beam(pupil.x(column)));
        append(values, ROW_BEAM, paddedRows(), row -> pupil.beam(pupil.y(row)));
        table = new FloatArray(values.size());
        for (int i = 0; i < values.size(); i++) {
            table.set(i, values.get(i).floatValue());
        }
    }

    private static void append(List<Double> values, int header, int count, IntToDoubleFunction value) {
        values.set(header, (double) values.size());
        IntStream.range(0, count).mapToDouble(value).forEach(values::add);
    }

    boolean isExact() {
        return pupil.optics().objective().isExact();
    }

    /** Bytes from one row of a frame on the device to the next. */
    int stride() {
        return dealing.strips() * Sweep.COLUMNS;
    }

    /** A tile may hang over the pupil's edge. */
    private int paddedRows() {
        return pupil.rows() + Sweep.ROWS;
    }

    int frameBytes() {
        return Memory.Slot.FRAME_HEADER + stride() * paddedRows();
    }

    int tiles(Sample sample) {
        int quadsInStrip = Math.ceilDiv(dealing.quads(), sample.compression());
        return dealing.strips() * Math.ceilDiv(quadsInStrip * Dealing.QUAD_ROWS, Sweep.ROWS);
    }

    int mostTiles() {
        return tiles(new Sample(1, 0));
    }

    int firstQuad(Sample sample) {
        return dealing.quad(sample, 0, 0);
    }

    double fraction(Sample sample) {
        return dealing.fraction(sample);
    }
}
