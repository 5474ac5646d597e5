package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.Layout.*;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import org.holostim.controller.hologram.kernel.Dealing;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.drivers.device.PhaseFrame;
import org.jspecify.annotations.Nullable;

/**
 * 48 neighbouring rows of the pupil, with every target's wave along y held as a short spectrum.
 *
 * <p>Over so few rows a wave has nearly one frequency. Tapered over 64 rows, it fits in about 9 of 64 Fourier bins. So
 * a target costs 9 products a column in place of 48, and one transform, shared by all targets, turns bins into rows.
 * The taper is real and positive, so it leaves the phase alone, and it is divided out on the way back. The bins left
 * out amount to 0.2 % of a wave's amplitude, under a third of the error of rounding to 8 bits.
 */
final class Band {
    static final int ROWS = 48;

    private static final int MARGIN = (Fft64.SIZE - ROWS) / 2;
    private static final int QUADS = Fft64.SIZE / Dealing.QUAD_ROWS;

    // The Kaiser taper and the bins kept are the cheapest choice with that error, from a numerical search.
    private static final double KAISER_BETA = 8;
    private static final double KAISER_HALF_LENGTH = 33;
    private static final double TAPER_HALF_BINS = 2.5;
    private static final float[] TAPER = new float[Fft64.SIZE];

    static {
        for (int j = 0; j < Fft64.SIZE; j++) {
            double offset = (j - (Fft64.SIZE - 1) / 2.0) / KAISER_HALF_LENGTH;
            TAPER[j] = (float) (besselI0(KAISER_BETA * Math.sqrt(1 - offset * offset)) / besselI0(KAISER_BETA));
        }
    }

    private final int firstRow;
    private final int middlemostRow;
    private final double centreY;

    /** The entries of quad q, which covers bins 4q to 4q + 3, run from starts[q] to starts[q + 1]. */
    private final int[] starts = new int[QUADS + 1];

    private final int[] next = new int[QUADS];
    private float[] terms = new float[0];
    private int[] lineOf = new int[0];

    Band(Pupil pupil, int firstRow) {
        this.firstRow = firstRow;
        middlemostRow = Math.clamp(pupil.rows() / 2, firstRow, firstRow + ROWS - 1);
        centreY = pupil.y(firstRow) + (ROWS - 1) / 2.0;
    }

    private static double besselI0(double x) {
        double sum = 1;
        double term = 1;
        for (int k = 1; k < 40; k++) {
            term *= x * x / (4.0 * k * k);
            sum += term;
        }
        return sum;
    }

    /** Its frequency at the band's centre, less or plus the taper's width and the sweep that defocus adds. */
    private int edgeQuad(Coefficients targets, int n, int side) {
        double centreBin = Fft64.SIZE * (targets.tiltY[n] + 2 * targets.curvature[n] * centreY);
        double halfBins = TAPER_HALF_BINS + Math.abs(targets.curvature[n]) * Fft64.SIZE * Fft64.SIZE;
        double edge = centreBin + side * Math.min(halfBins, Fft64.SIZE);
        return (int) (side < 0 ? Math.ceil(edge) : Math.floor(edge)) >> 2;
    }

    void load(Coefficients targets, float[] tile) {
        Arrays.fill(starts, 0);
        for (int n = 0; n < targets.count; n++) {
            int first = edgeQuad(targets, n, -1);
            int last = Math.min(edgeQuad(targets, n, 1), first + QUADS - 1);
            for (int quad = first; quad <= last; quad++) {
                starts[(quad & (QUADS - 1)) + 1]++;
            }
        }
        for (int quad = 0; quad < QUADS; quad++) {
            next[quad] = starts[quad];
            starts[quad + 1] += starts[quad];
        }
        terms = atLeast(terms, starts[QUADS] * TERM);
        if (lineOf.length < starts[QUADS]) {
            lineOf = new int[terms.length / TERM];
        }
        // The tile's lanes are targets here, so 32 spectra come from one transform.
        for (int from = 0; from < targets.count; from += WIDTH) {
            phases(targets, from, (float) (centreY - (Fft64.SIZE - 1) / 2.0), tile);
            Cosine.ofTurns(tile, START, at(Fft64.SIZE));
            taper(tile);
            Fft64.rowsToBins(tile);
            for (int n = from; n < Math.min(from + WIDTH, targets.count); n++) {
                keepBins(targets, n, tile, n - from);
            }
        }
    }

    private static void phases(Coefficients targets, int from, float firstY, float[] tile) {
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            var tilt = FloatVector.fromArray(FLOATS, targets.tiltY, from + lane);
            var curvature = FloatVector.fromArray(FLOATS, targets.curvature, from + lane);
            for (int line = 0; line < Fft64.SIZE; line++) {
                var y = FloatVector.broadcast(FLOATS, firstY + line);
                var turns = curvature.fma(y, tilt).mul(y);
                turns.intoArray(tile, at(line) + lane);
                turns.sub(Cosine.QUARTER_TURN).intoArray(tile, at(line) + WIDTH + lane);
            }
        }
    }

    private static void taper(float[] tile) {
        for (int line = 0; line < Fft64.SIZE; line++) {
            float weight = TAPER[line] / Fft64.SIZE;
            for (int i = 0; i < LINE; i += LANES) {
                FloatVector.fromArray(FLOATS, tile, at(line) + i).mul(weight).intoArray(tile, at(line) + i);
            }
        }
    }

    private void keepBins(Coefficients targets, int n, float[] tile, int lane) {
        int first = edgeQuad(targets, n, -1);
        int last = Math.min(edgeQuad(targets, n, 1), first + QUADS - 1);
        for (int unwrapped = first; unwrapped <= last; unwrapped++) {
            int quad = unwrapped & (QUADS - 1);
            int entry = next[quad]++;
            lineOf[entry] = at(n);
            for (int place = 0; place < Dealing.QUAD_ROWS; place++) {
                int binAt = at(quad * Dealing.QUAD_ROWS + place) + lane;
                terms[entry * TERM + place] = tile[binAt];
                terms[entry * TERM + Dealing.QUAD_ROWS + place] = tile[binAt + WIDTH];
            }
        }
    }

    /** Targets to pixels and back, where this band crosses the strip. */
    void pass(Strip strip, Rows rows, Scratch scratch, @Nullable PhaseFrame frame) {
        if (!rows.crosses(middlemostRow, strip)) {
            return;
        }
        float[] tile = scratch.tile;
        for (int quad = 0; quad < QUADS; quad++) {
            Tiles.BEST.superpose(
                    terms, lineOf, starts[quad], starts[quad + 1], scratch.waves, tile, at(quad * Dealing.QUAD_ROWS));
        }
        Fft64.binsToRows(tile);
        for (int j = 0; j < Fft64.SIZE; j++) {
            int at = at(j);
            if (j < MARGIN || j >= MARGIN + ROWS) {
                clear(tile, at);
            } else {
                rows.lightAndDraw(firstRow + j - MARGIN, strip, scratch, at, 1 / TAPER[j], frame);
            }
        }
        Fft64.rowsToBins(tile);
        for (int quad = 0; quad < QUADS; quad++) {
            Tiles.BEST.project(
                    terms, lineOf, starts[quad], starts[quad + 1], tile, at(quad * Dealing.QUAD_ROWS), scratch.sums);
        }
    }

    private static void clear(float[] tile, int at) {
        for (int i = 0; i < LINE; i += LANES) {
            FloatVector.zero(FLOATS).intoArray(tile, at + i);
        }
    }
}
