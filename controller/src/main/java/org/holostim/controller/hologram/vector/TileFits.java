package org.holostim.controller.hologram.vector;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.internal.optics.Monomials;

/**
 * How the parts of every wave run over each tile of 16 columns and 48 rows. The parts are the two tilts, the lens and the
 * {@link Monomials}. Over so small a tile each is a parabola across plus a parabola down, but for a small rest.
 */
final class TileFits {
    static final int COLUMNS = 16;

    // A fit has these numbers. A bend multiplies the squared offset less its mean.
    static final int VALUE = 0;
    static final int SLOPE_ACROSS = 1;
    static final int BEND_ACROSS = 2;
    static final int SLOPE_DOWN = 3;
    static final int BEND_DOWN = 4;

    /** This is what the parabolas leave out, as a share of what is allowed. */
    static final int REST = 5;

    static final int SIZE = 6;

    /** The tilts and the lens come before the powers. */
    static final int FIXED_PARTS = 3;

    /** The lens's rest may be this large over the whole beam, as a root mean square, which costs a focus 0.16 %. */
    private static final double MOST_MEAN_RADIANS = 0.04;

    /** The rest of a target's own aberration may be this large in any one tile. */
    private static final double MOST_OWN_RADIANS = 0.06;

    /** Fewer pixels average an error less well, and cost less one by one, so a pupil with fewer than these is allowed less. */
    private static final double FULL_ALLOWANCE_PIXELS = 1e6;

    private record Rest(int tile, double px2, double beam) {}

    private final Pupil pupil;
    private final int bands;
    private final float[][] fits;
    private int degree = -1;

    TileFits(Pupil pupil, int strips) {
        this.pupil = pupil;
        bands = Math.ceilDiv(pupil.rows(), Spectra.ROWS);
        fits = new float[strips * (Layout.WIDTH / COLUMNS) * bands][FIXED_PARTS * SIZE];
        List<Rest> rests = new ArrayList<>();
        for (int tile = 0; tile < fits.length; tile++) {
            fits[tile][VALUE] = (float) middleX(tile);
            fits[tile][SLOPE_ACROSS] = 1;
            fits[tile][SIZE + VALUE] = (float) middleY(tile);
            fits[tile][SIZE + SLOPE_DOWN] = 1;
            rests.add(fitLens(tile));
        }
        // The smoothest tiles use up the allowance first, so a deep target is drawn pixel by pixel only in the
        // roughest.
        rests.sort(Comparator.comparingDouble(Rest::px2));
        double beam = rests.stream().mapToDouble(Rest::beam).sum();
        double squares = 0;
        for (Rest rest : rests) {
            squares += rest.px2() * rest.px2() * rest.beam() / beam;
            fits[rest.tile()][2 * SIZE + REST] = rest.beam() == 0
                    ? 0
                    : (float) Math.copySign(
                            2 * Math.PI * Math.sqrt(squares) / allowed(MOST_MEAN_RADIANS),
                            middleX(rest.tile()) * middleY(rest.tile()));
        }
    }

    /** Returns the fits of all parts, one after the other, for the tile that begins at a pixel. */
    float[] of(int firstColumn, int firstRow) {
        return fits[firstColumn / COLUMNS * bands + firstRow / Spectra.ROWS];
    }

    private double allowed(double radians) {
        return radians * Math.min(1, pupil.pixels() / FULL_ALLOWANCE_PIXELS);
    }

    private double middleX(int tile) {
        return pupil.x(tile / bands * COLUMNS) + (COLUMNS - 1) / 2.0;
    }

    private double middleY(int tile) {
        return pupil.y(tile % bands * Spectra.ROWS) + (Spectra.ROWS - 1) / 2.0;
    }

    static double meanSquare(int count) {
        return (count * count - 1) / 12.0;
    }

    /** Returns the mean, slope and bend of a function over so many pixels about 0, from Gauss's three places. */
    private static double[] parabola(int count, DoubleUnaryOperator function) {
        double reach = Math.sqrt(0.6) * count / 2;
        double before = function.applyAsDouble(-reach);
        double middle = function.applyAsDouble(0);
        double after = function.applyAsDouble(reach);
        double bend = (before + after - 2 * middle) / (2 * reach * reach);
        return new double[] {middle + bend * meanSquare(count), (after - before) / (2 * reach), bend};
    }

    private Rest fitLens(int tile) {
        double x = middleX(tile);
        double y = middleY(tile);
        double[] across = parabola(COLUMNS, dx -> pupil.lensPx2(x + dx, y));
        double[] down = parabola(Spectra.ROWS, dy -> pupil.lensPx2(x, y + dy));
        double value = across[0] + down[0] - pupil.lensPx2(x, y);
        put(fits[tile], 2, value, across[1], across[2], down[1], down[2], 0);
        double squares = 0;
        double beam = 0;
        double amplitude = pupil.beam(x) * pupil.beam(y);
        for (double dx = -(COLUMNS - 1) / 2.0; dx < COLUMNS / 2.0; dx += 3) {
            for (double dy = 1 - (Spectra.ROWS - 1) / 2.0; dy < Spectra.ROWS / 2.0; dy += 3) {
                double rest = pupil.lensPx2(x + dx, y + dy)
                        - value
                        - across[1] * dx
                        - across[2] * (dx * dx - meanSquare(COLUMNS))
                        - down[1] * dy
                        - down[2] * (dy * dy - meanSquare(Spectra.ROWS));
                if ((x + dx) * (x + dx) + (y + dy) * (y + dy) <= pupil.radiusPx() * pupil.radiusPx()) {
                    squares += amplitude * rest * rest;
                    beam += amplitude;
                }
            }
        }
        return new Rest(tile, beam == 0 ? 0 : Math.sqrt(squares / beam), beam);
    }

    /** Adds the powers up to a degree, unless it has them. */
    void include(int mostDegree) {
        for (int tile = 0; tile < fits.length && mostDegree > degree; tile++) {
            fits[tile] = Arrays.copyOf(fits[tile], (FIXED_PARTS + Monomials.count(mostDegree)) * SIZE);
            double[][] across = powers(COLUMNS, middleX(tile), mostDegree);
            double[][] down = powers(Spectra.ROWS, middleY(tile), mostDegree);
            double perMixed =
                    2 * Math.PI * Math.sqrt(meanSquare(COLUMNS) * meanSquare(Spectra.ROWS)) / allowed(MOST_OWN_RADIANS);
            for (int i = 0; i <= mostDegree; i++) {
                for (int j = 0; i + j <= mostDegree; j++) {
                    double[] u = across[i];
                    double[] v = down[j];
                    put(
                            fits[tile],
                            FIXED_PARTS + Monomials.index(i, j),
                            u[0] * v[0],
                            u[1] * v[0],
                            u[2] * v[0],
                            u[0] * v[1],
                            u[0] * v[2],
                            u[1] * v[1] * perMixed);
                }
            }
        }
        degree = Math.max(degree, mostDegree);
    }

    private double[][] powers(int count, double middlePx, int mostDegree) {
        return IntStream.rangeClosed(0, mostDegree)
                .mapToObj(power ->
                        parabola(count, offset -> StrictMath.pow((middlePx + offset) / pupil.radiusPx(), power)))
                .toArray(double[][]::new);
    }

    private static void put(float[] tileFits, int part, double... fit) {
        for (int i = 0; i < SIZE; i++) {
            tileFits[part * SIZE + i] = (float) fit[i];
        }
    }
}
