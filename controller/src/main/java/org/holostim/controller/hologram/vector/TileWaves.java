package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.Layout.FLOATS;
import static org.holostim.controller.hologram.vector.Layout.LANES;
import static org.holostim.controller.hologram.vector.Layout.LINE;
import static org.holostim.controller.hologram.vector.Layout.ROUNDER;
import static org.holostim.controller.hologram.vector.Layout.START;
import static org.holostim.controller.hologram.vector.Layout.WIDTH;
import static org.holostim.controller.hologram.vector.Layout.at;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;

/**
 * Every target's wave over one tile of {@link TileFits}: its values across, times an entry of {@link Spectra} down. A
 * target costs six products a column in place of 48. The tile is one half of a strip's lines.
 */
final class TileWaves {
    private static final int COLUMNS = TileFits.COLUMNS;
    private static final float[] OFFSETS = new float[COLUMNS];
    private static final float[] SQUARES = new float[COLUMNS];
    private static final float[] COUNTING = new float[COLUMNS];

    /** This keeps the integer that {@link Layout#ROUNDER} leaves in a float's low bits. */
    private static final int LOW_BITS = (1 << 22) - 1;

    /** Each target has a vector of real parts and one of imaginary ones. */
    private static final int PAIR = 2 * LANES;

    static {
        for (int i = 0; i < COLUMNS; i++) {
            COUNTING[i] = (float) i;
            OFFSETS[i] = (float) (i - (COLUMNS - 1) / 2.0);
            SQUARES[i] = (float) (OFFSETS[i] * OFFSETS[i] - TileFits.meanSquare(COLUMNS));
        }
    }

    /** The targets from here on may need the outer bins. */
    private int firstBent;

    /** The targets from here on may be too rough for any. */
    int firstRough;

    private final int firstLane;
    private float[] value = {};
    private float[] slopeAcross = {};
    private float[] bendAcross = {};
    private float[] slopeDown = {};
    private float[] bendDown = {};
    private float[] rest = {};
    private int[] firstLine = {};
    private int[] entry = {};
    private final float[][] across = new float[COLUMNS / LANES][0];

    TileWaves(int firstLane) {
        this.firstLane = firstLane;
    }

    /** Works out each target's parabolas from the tile's fits, and finds its spectrum. */
    void fit(float[] fits, Driven driven) {
        int padded = driven.turns.length;
        if (value.length < padded) {
            value = new float[padded];
            slopeAcross = new float[padded];
            bendAcross = new float[padded];
            slopeDown = new float[padded];
            bendDown = new float[padded];
            rest = new float[padded];
            firstLine = new int[padded];
            entry = new int[padded];
            Arrays.setAll(across, _ -> new float[START + padded * PAIR]);
        }
        int count = driven.targets.count;
        for (int n = 0; n < count; n += LANES) {
            addParts(fits, driven, n);
        }
        locate(count);
        firstBent = firstBeyond(bendDown, Spectra.MOST_INNER_BEND, count);
        firstRough = Math.min(firstBeyond(bendDown, Spectra.MOST_BEND, count), firstBeyond(rest, 1, count));
    }

    private void addParts(float[] fits, Driven driven, int n) {
        var values = FloatVector.fromArray(FLOATS, driven.turns, n);
        var slopesAcross = FloatVector.zero(FLOATS);
        var bendsAcross = FloatVector.zero(FLOATS);
        var slopesDown = FloatVector.zero(FLOATS);
        var bendsDown = FloatVector.zero(FLOATS);
        var rests = FloatVector.zero(FLOATS);
        float[][] parts = driven.parts;
        for (int part = 0; part < parts.length; part++) {
            var weight = FloatVector.fromArray(FLOATS, parts[part], n);
            int at = part * TileFits.SIZE;
            values = weight.fma(FloatVector.broadcast(FLOATS, fits[at + TileFits.VALUE]), values);
            slopesAcross = weight.fma(FloatVector.broadcast(FLOATS, fits[at + TileFits.SLOPE_ACROSS]), slopesAcross);
            bendsAcross = weight.fma(FloatVector.broadcast(FLOATS, fits[at + TileFits.BEND_ACROSS]), bendsAcross);
            slopesDown = weight.fma(FloatVector.broadcast(FLOATS, fits[at + TileFits.SLOPE_DOWN]), slopesDown);
            bendsDown = weight.fma(FloatVector.broadcast(FLOATS, fits[at + TileFits.BEND_DOWN]), bendsDown);
            rests = weight.fma(FloatVector.broadcast(FLOATS, fits[at + TileFits.REST]), rests);
        }
        values.intoArray(value, n);
        slopesAcross.intoArray(slopeAcross, n);
        bendsAcross.intoArray(bendAcross, n);
        slopesDown.intoArray(slopeDown, n);
        bendsDown.intoArray(bendDown, n);
        rests.intoArray(rest, n);
    }

    private void locate(int count) {
        for (int n = 0; n < count; n += LANES) {
            var steps = FloatVector.fromArray(FLOATS, slopeDown, n)
                    .mul(Fft64.SIZE * Spectra.STEPS_IN_BIN)
                    .add(ROUNDER)
                    .sub(ROUNDER);
            var rounded = steps.mul(1f / Spectra.STEPS_IN_BIN)
                    .add(0.5f / Spectra.STEPS_IN_BIN - 0.5f)
                    .add(ROUNDER);
            var bin = rounded.sub(ROUNDER);
            rounded.reinterpretAsInts()
                    .sub(Spectra.BINS_BELOW)
                    .and(Fft64.SIZE - 1)
                    .mul(LINE)
                    .intoArray(firstLine, n);
            // A bend beyond the table belongs to a rough target, whose entry is not used.
            var bend = FloatVector.fromArray(FLOATS, bendDown, n)
                    .mul(1 / Spectra.BEND_STEP)
                    .add(ROUNDER + Spectra.MOST_STEPS)
                    .sub(ROUNDER);
            bend.sub(bin)
                    .mul(Spectra.STEPS_IN_BIN)
                    .add(steps)
                    .add(ROUNDER)
                    .reinterpretAsInts()
                    .and(LOW_BITS)
                    .mul(Spectra.ENTRY)
                    .intoArray(entry, n);
            // The table leaves out the phase that the whole bins have in the tile's middle.
            FloatVector.fromArray(FLOATS, value, n)
                    .sub(bin.mul((Fft64.SIZE - 1) / (2f * Fft64.SIZE)))
                    .intoArray(value, n);
        }
    }

    private static int firstBeyond(float[] values, float limit, int count) {
        var first = FloatVector.broadcast(FLOATS, (float) count);
        for (int n = (count - 1) / LANES * LANES; n >= 0; n -= LANES) {
            first = first.blend(
                    FloatVector.fromArray(FLOATS, COUNTING, 0).add((float) n),
                    FloatVector.fromArray(FLOATS, values, n).abs().compare(VectorOperators.GT, limit));
        }
        return (int) first.reduceLanes(VectorOperators.MIN);
    }

    /** Adds the first {@code count} targets to the bins, whose lines run on past the last to save wrapping round. */
    void spread(int count, float[] amplitude, float[] bins) {
        for (int lane = 0; lane < COLUMNS; lane += LANES) {
            float[] waves = across[lane / LANES];
            int at = START + firstLane + lane;
            spreadInner(lane, count, amplitude, waves, bins, at + Spectra.SIDE_BINS * LINE);
            spreadOuter(firstBent, count, waves, bins, at, 0);
            spreadOuter(firstBent, count, waves, bins, at + (Spectra.SIDE_BINS + Spectra.BINS) * LINE, Spectra.BINS);
        }
    }

    /**
     * Also tabulates the waves across, which costs little while the loop waits for its stores. The sine and cosine are least-squares
     * fits at Chebyshev nodes, within 3 × 10⁻⁴.
     */
    private void spreadInner(int lane, int count, float[] amplitude, float[] waves, float[] bins, int first) {
        var offset = FloatVector.fromArray(FLOATS, OFFSETS, lane);
        var square = FloatVector.fromArray(FLOATS, SQUARES, lane);
        for (int n = 0; n < count; n++) {
            var whole = square.fma(FloatVector.broadcast(FLOATS, bendAcross[n]), offset.fma(slopeAcross[n], value[n]));
            var turns = whole.sub(whole.add(ROUNDER).sub(ROUNDER));
            var t = turns.mul(turns);
            var size = FloatVector.broadcast(FLOATS, amplitude[n]);
            var cos = t.fma(45.62105f, -82.39081f)
                    .fma(t, FloatVector.broadcast(FLOATS, 64.67144f))
                    .fma(t, FloatVector.broadcast(FLOATS, -19.730942f))
                    .fma(t, FloatVector.broadcast(FLOATS, 0.999959f))
                    .mul(size);
            var sin = t.fma(-56.03847f, 77.9094f)
                    .fma(t, FloatVector.broadcast(FLOATS, -41.091118f))
                    .fma(t, FloatVector.broadcast(FLOATS, 6.278554f))
                    .mul(turns.mul(size));
            cos.intoArray(waves, START + n * PAIR);
            sin.intoArray(waves, START + n * PAIR + LANES);
            var minusSin = sin.neg();
            int at = first + firstLine[n];
            int from = entry[n];
            for (int bin = 0; bin < Spectra.BINS; bin++) {
                var re = FloatVector.broadcast(FLOATS, Spectra.INNER[from + 2 * bin]);
                var im = FloatVector.broadcast(FLOATS, Spectra.INNER[from + 2 * bin + 1]);
                int to = at + bin * LINE;
                im.fma(minusSin, re.fma(cos, FloatVector.fromArray(FLOATS, bins, to)))
                        .intoArray(bins, to);
                im.fma(cos, re.fma(sin, FloatVector.fromArray(FLOATS, bins, to + WIDTH)))
                        .intoArray(bins, to + WIDTH);
            }
        }
    }

    /** The outer bins have loops of their own, since the JIT unrolls only a constant count. */
    private void spreadOuter(int firstTarget, int count, float[] waves, float[] bins, int first, int side) {
        for (int n = firstTarget; n < count; n++) {
            var cos = FloatVector.fromArray(FLOATS, waves, START + n * PAIR);
            var sin = FloatVector.fromArray(FLOATS, waves, START + n * PAIR + LANES);
            var minusSin = sin.neg();
            int at = first + firstLine[n];
            int from = entry[n] + side;
            for (int bin = 0; bin < Spectra.SIDE_BINS; bin++) {
                var re = FloatVector.broadcast(FLOATS, Spectra.OUTER[from + 2 * bin]);
                var im = FloatVector.broadcast(FLOATS, Spectra.OUTER[from + 2 * bin + 1]);
                int to = at + bin * LINE;
                im.fma(minusSin, re.fma(cos, FloatVector.fromArray(FLOATS, bins, to)))
                        .intoArray(bins, to);
                im.fma(cos, re.fma(sin, FloatVector.fromArray(FLOATS, bins, to + WIDTH)))
                        .intoArray(bins, to + WIDTH);
            }
        }
    }

    /** This is the adjoint of {@link #spread}. Each target's pair of vectors in {@code sums} is added to. */
    void gather(int count, float[] bins, float[] sums) {
        for (int lane = 0; lane < COLUMNS; lane += LANES) {
            float[] waves = across[lane / LANES];
            int at = START + firstLane + lane;
            gatherInner(count, waves, bins, at + Spectra.SIDE_BINS * LINE, sums);
            gatherOuter(firstBent, count, waves, bins, at, 0, sums);
            gatherOuter(
                    firstBent, count, waves, bins, at + (Spectra.SIDE_BINS + Spectra.BINS) * LINE, Spectra.BINS, sums);
        }
    }

    private void gatherInner(int count, float[] waves, float[] bins, int first, float[] sums) {
        for (int n = 0; n < count; n++) {
            int at = first + firstLine[n];
            int from = entry[n];
            var reRe = FloatVector.zero(FLOATS);
            var reIm = FloatVector.zero(FLOATS);
            var imRe = FloatVector.zero(FLOATS);
            var imIm = FloatVector.zero(FLOATS);
            for (int bin = 0; bin < Spectra.BINS; bin++) {
                var re = FloatVector.broadcast(FLOATS, Spectra.INNER[from + 2 * bin]);
                var im = FloatVector.broadcast(FLOATS, Spectra.INNER[from + 2 * bin + 1]);
                var binRe = FloatVector.fromArray(FLOATS, bins, at + bin * LINE);
                var binIm = FloatVector.fromArray(FLOATS, bins, at + bin * LINE + WIDTH);
                reRe = re.fma(binRe, reRe);
                reIm = re.fma(binIm, reIm);
                imRe = im.fma(binRe, imRe);
                imIm = im.fma(binIm, imIm);
            }
            var sumRe = reRe.add(imIm);
            var sumIm = reIm.sub(imRe);
            int own = START + n * PAIR;
            var cos = FloatVector.fromArray(FLOATS, waves, own);
            var sin = FloatVector.fromArray(FLOATS, waves, own + LANES);
            sumRe.fma(cos, sumIm.fma(sin, FloatVector.fromArray(FLOATS, sums, own)))
                    .intoArray(sums, own);
            sumIm.fma(cos, FloatVector.fromArray(FLOATS, sums, own + LANES))
                    .sub(sumRe.mul(sin))
                    .intoArray(sums, own + LANES);
        }
    }

    private void gatherOuter(
            int firstTarget, int count, float[] waves, float[] bins, int first, int side, float[] sums) {
        for (int n = firstTarget; n < count; n++) {
            int at = first + firstLine[n];
            int from = entry[n] + side;
            var reRe = FloatVector.zero(FLOATS);
            var reIm = FloatVector.zero(FLOATS);
            var imRe = FloatVector.zero(FLOATS);
            var imIm = FloatVector.zero(FLOATS);
            for (int bin = 0; bin < Spectra.SIDE_BINS; bin++) {
                var re = FloatVector.broadcast(FLOATS, Spectra.OUTER[from + 2 * bin]);
                var im = FloatVector.broadcast(FLOATS, Spectra.OUTER[from + 2 * bin + 1]);
                var binRe = FloatVector.fromArray(FLOATS, bins, at + bin * LINE);
                var binIm = FloatVector.fromArray(FLOATS, bins, at + bin * LINE + WIDTH);
                reRe = re.fma(binRe, reRe);
                reIm = re.fma(binIm, reIm);
                imRe = im.fma(binRe, imRe);
                imIm = im.fma(binIm, imIm);
            }
            var sumRe = reRe.add(imIm);
            var sumIm = reIm.sub(imRe);
            int own = START + n * PAIR;
            var cos = FloatVector.fromArray(FLOATS, waves, own);
            var sin = FloatVector.fromArray(FLOATS, waves, own + LANES);
            sumRe.fma(cos, sumIm.fma(sin, FloatVector.fromArray(FLOATS, sums, own)))
                    .intoArray(sums, own);
            sumIm.fma(cos, FloatVector.fromArray(FLOATS, sums, own + LANES))
                    .sub(sumRe.mul(sin))
                    .intoArray(sums, own + LANES);
        }
    }
}
