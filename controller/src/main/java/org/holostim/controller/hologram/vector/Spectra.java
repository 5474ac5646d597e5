package org.holostim.controller.hologram.vector;

import java.util.Arrays;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * A table of short spectra, for a wave down the 48 rows of a tile. Such a wave has a frequency and a bend, by which that
 * frequency drifts. Under a taper it fits in 6 of 64 Fourier bins, or in 12 if it is much bent. Each entry is a least-squares fit,
 * and is within 1 % of the wave's amplitude at the worst, and 0.2 % as a rule.
 */
final class Spectra {
    static final int ROWS = 48;
    static final int MARGIN = (Fft64.SIZE - ROWS) / 2;

    /** An entry has this many bins, as pairs of real and imaginary part. */
    static final int BINS = 6;

    static final int ENTRY = 2 * BINS;

    /** The outer bins lie on both sides of the inner ones. */
    static final int SIDE_BINS = BINS / 2;

    /** The first outer bin lies this far below the whole part of the frequency. */
    static final int BINS_BELOW = BINS - 1;

    static final int STEPS_IN_BIN = 128;

    // Bends are in turns for each squared pixel.
    static final float BEND_STEP = 2e-5f;
    private static final int MOST_INNER_STEPS = 20;
    static final int MOST_STEPS = 60;
    static final float MOST_INNER_BEND = (MOST_INNER_STEPS + 0.4f) * BEND_STEP;
    static final float MOST_BEND = MOST_STEPS * BEND_STEP;

    /** The width with the least error, from a numerical search. */
    private static final double TAPER_SIGMA_ROWS = 12.5;

    static final float[] TAPER = new float[ROWS];

    /** Entries are ordered by their bend, and then by the fraction of their frequency. */
    static final float[] INNER = new float[(2 * MOST_STEPS + 1) * STEPS_IN_BIN * ENTRY];

    /** These are 0 for a wave that the inner bins hold. */
    static final float[] OUTER = new float[INNER.length];

    static {
        for (int row = 0; row < ROWS; row++) {
            TAPER[row] = (float) StrictMath.exp(-offset(row) * offset(row) / (2 * TAPER_SIGMA_ROWS * TAPER_SIGMA_ROWS));
        }
        Waves narrow = fitting(BINS);
        Waves wide = fitting(2 * BINS);
        var flat = Waves.of(STEPS_IN_BIN, (step, row) -> step * offset(row) / (STEPS_IN_BIN * Fft64.SIZE));
        var bent = Waves.of(
                2 * MOST_STEPS + 1,
                (step, row) ->
                        (step - MOST_STEPS) * BEND_STEP * (offset(row) * offset(row) - TileFits.meanSquare(ROWS)));
        for (int bend = 0; bend <= 2 * MOST_STEPS; bend++) {
            Waves fit = Math.abs(bend - MOST_STEPS) <= MOST_INNER_STEPS ? narrow : wide;
            for (int step = 0; step < STEPS_IN_BIN; step++) {
                tabulate((bend * STEPS_IN_BIN + step) * ENTRY, fit, flat.times(step, bent, bend));
            }
        }
    }

    private Spectra() {}

    private static double offset(int row) {
        return row - (ROWS - 1) / 2.0;
    }

    /** Holds some complex waves down the rows. */
    private static final class Waves {
        final double[][] re;
        final double[][] im;

        Waves(double[][] re, double[][] im) {
            this.re = re;
            this.im = im;
        }

        static Waves of(int count, ToDoubleBiFunction<Integer, Integer> turns) {
            var waves = new Waves(new double[count][ROWS], new double[count][ROWS]);
            for (int wave = 0; wave < count; wave++) {
                for (int row = 0; row < ROWS; row++) {
                    double radians = 2 * Math.PI * turns.applyAsDouble(wave, row);
                    waves.re[wave][row] = StrictMath.cos(radians);
                    waves.im[wave][row] = StrictMath.sin(radians);
                }
            }
            return waves;
        }

        Waves times(int own, Waves others, int other) {
            var product = new Waves(new double[1][ROWS], new double[1][ROWS]);
            for (int row = 0; row < ROWS; row++) {
                product.re[0][row] = re[own][row] * others.re[other][row] - im[own][row] * others.im[other][row];
                product.im[0][row] = re[own][row] * others.im[other][row] + im[own][row] * others.re[other][row];
            }
            return product;
        }
    }

    /** Returns, for each bin, the weights of the rows that give its least-squares amplitude. */
    private static Waves fitting(int bins) {
        // The transform counts rows from its own first, and not from the middle.
        var basis = Waves.of(bins, (bin, row) -> (bin + 1 - bins / 2.0) * (row + MARGIN) / Fft64.SIZE);
        var asReals = new DMatrixRMaj(2 * ROWS, 2 * bins);
        for (int bin = 0; bin < bins; bin++) {
            for (int row = 0; row < ROWS; row++) {
                asReals.set(row, bin, basis.re[bin][row] / TAPER[row]);
                asReals.set(ROWS + row, bin, basis.im[bin][row] / TAPER[row]);
                asReals.set(row, bins + bin, -basis.im[bin][row] / TAPER[row]);
                asReals.set(ROWS + row, bins + bin, basis.re[bin][row] / TAPER[row]);
            }
        }
        var solved = new DMatrixRMaj(2 * bins, 2 * ROWS);
        CommonOps_DDRM.pinv(asReals, solved);
        double[][] inverse = IntStream.range(0, 2 * bins)
                .mapToObj(row -> Arrays.copyOfRange(solved.data, row * 2 * ROWS, (row + 1) * 2 * ROWS))
                .toArray(double[][]::new);
        return new Waves(Arrays.copyOf(inverse, bins), Arrays.copyOfRange(inverse, bins, 2 * bins));
    }

    private static void tabulate(int entry, Waves fit, Waves wave) {
        int side = (fit.re.length - BINS) / 2;
        for (int bin = 0; bin < fit.re.length; bin++) {
            double re = 0;
            double im = 0;
            for (int row = 0; row < ROWS; row++) {
                re += fit.re[bin][row] * wave.re[0][row] - fit.im[bin][row] * wave.im[0][row];
                im += fit.re[bin][row] * wave.im[0][row] + fit.im[bin][row] * wave.re[0][row];
            }
            boolean inner = bin >= side && bin < side + BINS;
            int at = entry + 2 * (inner ? bin - side : bin < side ? bin : bin - BINS);
            (inner ? INNER : OUTER)[at] = (float) re;
            (inner ? INNER : OUTER)[at + 1] = (float) im;
        }
    }
}
