package org.holostim.sim.optics;

import java.util.stream.IntStream;

/** A dense complex matrix, in single precision. */
final class ComplexMatrix {
    private static final long PARALLEL_PRODUCTS = 2_000_000;

    private static final int STEPS = 512;
    private static final double STEP_RADIANS = 2 * Math.PI / STEPS;
    private static final double[] COSINES = IntStream.range(0, STEPS)
            .mapToDouble(i -> Math.cos(i * STEP_RADIANS))
            .toArray();

    final int rows;
    final int columns;
    final float[][] re;
    final float[][] im;

    ComplexMatrix(int rows, int columns) {
        this.rows = rows;
        this.columns = columns;
        re = new float[rows][columns];
        im = new float[rows][columns];
    }

    /** A table and a short series, which is right to single precision and ten times as fast as Math's. */
    void setPhase(int row, int column, double radians) {
        double steps = Math.rint(radians * (1 / STEP_RADIANS));
        double rest = radians - steps * STEP_RADIANS;
        double cos = COSINES[(int) ((long) steps & (STEPS - 1))];
        double sin = COSINES[(int) (((long) steps - STEPS / 4) & (STEPS - 1))];
        double shrunk = 1 - 0.5 * rest * rest;
        re[row][column] = (float) (cos * shrunk - sin * rest);
        im[row][column] = (float) (sin * shrunk + cos * rest);
    }

    double squared(int row, int column) {
        return (double) re[row][column] * re[row][column] + (double) im[row][column] * im[row][column];
    }

    double sumOfSquares() {
        double sum = 0;
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                sum += squared(row, column);
            }
        }
        return sum;
    }

    ComplexMatrix times(ComplexMatrix right) {
        var product = new ComplexMatrix(rows, right.columns);
        IntStream all = IntStream.range(0, rows);
        ((long) rows * columns * right.columns > PARALLEL_PRODUCTS ? all.parallel() : all).forEach(row -> {
            right.addRows(0, columns, re[row], im[row], product.re[row], product.im[row]);
        });
        return product;
    }

    /** Adds some of the rows, each times the factor of its own index, to a sum. */
    void addRows(int from, int to, float[] byRe, float[] byIm, float[] sumRe, float[] sumIm) {
        int k = from;
        for (; k + 1 < to; k += 2) {
            addFour(byRe[k], re[k], -byIm[k], im[k], byRe[k + 1], re[k + 1], -byIm[k + 1], im[k + 1], sumRe);
            addFour(byRe[k], im[k], byIm[k], re[k], byRe[k + 1], im[k + 1], byIm[k + 1], re[k + 1], sumIm);
        }
        if (k < to) {
            addScaled(byRe[k], byIm[k], re[k], im[k], sumRe, sumIm);
        }
    }

    /** The JIT vectorises a loop with one store far better than one with two. */
    static void addFour(
            float a, float[] as, float b, float[] bs, float c, float[] cs, float d, float[] ds, float[] sum) {
        for (int i = 0; i < sum.length; i++) {
            sum[i] += a * as[i] + b * bs[i] + (c * cs[i] + d * ds[i]);
        }
    }

    /** Adds (re + i·im) times one row to another. */
    static void addScaled(float re, float im, float[] fromRe, float[] fromIm, float[] toRe, float[] toIm) {
        for (int i = 0; i < toRe.length; i++) {
            toRe[i] += re * fromRe[i] - im * fromIm[i];
        }
        for (int i = 0; i < toIm.length; i++) {
            toIm[i] += re * fromIm[i] + im * fromRe[i];
        }
    }

    /** Multiplies a row by the first row of another matrix, entry by entry. */
    void turnRow(int row, ComplexMatrix by) {
        float[] realParts = new float[columns];
        float[] imaginaryParts = new float[columns];
        addProducts(re[row], im[row], by.re[0], by.im[0], realParts, imaginaryParts);
        re[row] = realParts;
        im[row] = imaginaryParts;
    }

    /** Adds the products of two rows, entry by entry, to a third. */
    static void addProducts(float[] re, float[] im, float[] byRe, float[] byIm, float[] toRe, float[] toIm) {
        for (int i = 0; i < toRe.length; i++) {
            toRe[i] += re[i] * byRe[i] - im[i] * byIm[i];
        }
        for (int i = 0; i < toIm.length; i++) {
            toIm[i] += re[i] * byIm[i] + im[i] * byRe[i];
        }
    }

    ComplexMatrix transposed() {
        var flipped = new ComplexMatrix(columns, rows);
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                flipped.re[column][row] = re[row][column];
                flipped.im[column][row] = im[row][column];
            }
        }
        return flipped;
    }
}
