package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.Layout.FLOATS;
import static org.holostim.controller.hologram.vector.Layout.LANES;
import static org.holostim.controller.hologram.vector.Layout.LINE;
import static org.holostim.controller.hologram.vector.Layout.START;
import static org.holostim.controller.hologram.vector.Layout.at;
import static org.holostim.controller.hologram.vector.Layout.atLeast;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.drivers.device.PhaseFrame;
import org.jspecify.annotations.Nullable;

/** One thread's way through the strips of the exact lens's kernel, from the targets to the pixels and back. */
final class StripWorker {
    /** A spectrum may run on into this many lines after the last bin. */
    private static final int OVERHANG = 2 * Spectra.BINS - 1;

    final Scratch scratch = new Scratch();
    private final Pupil pupil;
    private final Rows rows;
    private final TileFits fits;
    private final PixelWaves pixels;
    private final TileWaves left = new TileWaves(0);
    private final TileWaves right = new TileWaves(TileFits.COLUMNS);

    StripWorker(Pupil pupil, Rows rows, TileFits fits) {
        this.pupil = pupil;
        this.rows = rows;
        this.fits = fits;
        pixels = new PixelWaves(pupil);
    }

    /** Clears the targets' sums, which the other methods add to. */
    void begin(int count) {
        scratch.sums = atLeast(scratch.sums, START + 2 * count * LANES + Scratch.GUARD_LINES * LINE);
        Arrays.fill(scratch.sums, START, START + 2 * count * LANES, 0);
    }

    /** Takes one line of a sample. */
    void sample(Strip strip, int row, Driven driven, float linearGain) {
        clear(0, 1);
        pixels.superpose(strip, row, driven, 0, 1, scratch.tile, START);
        rows.light(row, strip, scratch.tile, START, 1, linearGain);
        pixels.project(0, driven.targets.count, 1, scratch.tile, START, scratch.sums);
    }

    /** Takes a whole strip, with no approximation. */
    void byPixels(Strip strip, Driven driven, @Nullable PhaseFrame frame) {
        for (int row = 0; row < pupil.rows(); row++) {
            if (rows.crosses(row, strip)) {
                clear(0, 1);
                line(strip, row, driven, 0, 1, START, frame);
            }
        }
    }

    /** Takes a whole strip by short spectra, and by pixels only where a target is too rough for them. */
    void byTiles(Strip strip, Driven driven, @Nullable PhaseFrame frame) {
        for (int first = 0; first < pupil.rows(); first += Spectra.ROWS) {
            if (rows.crosses(Math.clamp(pupil.rows() / 2, first, first + Spectra.ROWS - 1), strip)) {
                band(strip, first, driven, frame);
            }
        }
    }

    private void band(Strip strip, int firstRow, Driven driven, @Nullable PhaseFrame frame) {
        float[] tile = scratch.tile;
        left.fit(fits.of(strip.firstColumn, firstRow), driven);
        right.fit(fits.of(strip.firstColumn + TileFits.COLUMNS, firstRow), driven);
        int smooth = Math.min(left.firstRough, right.firstRough);
        clear(0, Fft64.SIZE + OVERHANG);
        left.spread(smooth, driven.amplitude, tile);
        right.spread(smooth, driven.amplitude, tile);
        wrapRound(tile);
        Fft64.binsToRows(tile);
        for (int j = 0; j < Spectra.ROWS; j++) {
            line(strip, firstRow + j, driven, smooth, Spectra.TAPER[j], at(Spectra.MARGIN + j), frame);
        }
        clear(0, Spectra.MARGIN);
        clear(Spectra.MARGIN + Spectra.ROWS, Fft64.SIZE);
        Fft64.rowsToBins(tile);
        System.arraycopy(tile, START, tile, at(Fft64.SIZE), OVERHANG * LINE);
        left.gather(smooth, tile, scratch.sums);
        right.gather(smooth, tile, scratch.sums);
    }

    /** Adds the targets from {@code first} on to a tapered line, and leaves its light there, over the taper. */
    private void line(Strip strip, int row, Driven driven, int first, float taper, int at, @Nullable PhaseFrame frame) {
        int count = driven.targets.count;
        if (first < count) {
            pixels.superpose(strip, row, driven, first, taper, scratch.tile, at);
        }
        rows.lightAndDraw(row, strip, scratch, at, 1 / taper, frame);
        if (first < count) {
            pixels.project(first, count, taper, scratch.tile, at, scratch.sums);
        }
    }

    private static void wrapRound(float[] tile) {
        for (int i = START; i < at(OVERHANG); i += LANES) {
            FloatVector.fromArray(FLOATS, tile, i)
                    .add(FloatVector.fromArray(FLOATS, tile, i + Fft64.SIZE * LINE))
                    .intoArray(tile, i);
        }
    }

    private void clear(int fromLine, int toLine) {
        float[] tile = scratch.tile;
        for (int i = at(fromLine), end = at(toLine); i < end; i += LANES) {
            FloatVector.zero(FLOATS).intoArray(tile, i);
        }
    }
}
