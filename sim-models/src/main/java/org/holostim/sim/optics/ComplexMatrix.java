package org.holostim.sim.optics;

import java.util.stream.IntStream;

/** A dense complex matrix, in single precision. */
final class ComplexMatrix {
    private static final long PARALLEL_PRODUCTS = 2_000_000;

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

    void setPhase(int row, int column, double radians) {
        re[row][column] = (float) Math.cos(radians);
        im[row][column] = (float) Math.sin(radians);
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
            for (int k = 0; k < columns; k++) {
                addScaled(re[row][k], im[row][k], right.re[k], right.im[k], product.re[row], product.im[row]);
            }
        });
        return product;
    }

    /** Adds (re + i·im) times one row to another. The JIT vectorises this loop. */
    static void addScaled(float re, float im, float[] fromRe, float[] fromIm, float[] toRe, float[] toIm) {
        for (int i = 0; i < toRe.length; i++) {
            float a = fromRe[i];
            float b = fromIm[i];
            toRe[i] += re * a - im * b;
            toIm[i] += re * b + im * a;
        }
    }

    /** The transpose, with imaginary parts multiplied by {@code sign}: −1 gives the adjoint. */
    ComplexMatrix transposed(int sign) {
        var flipped = new ComplexMatrix(columns, rows);
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                flipped.re[column][row] = re[row][column];
                flipped.im[column][row] = sign * im[row][column];
            }
        }
        return flipped;
    }
}
