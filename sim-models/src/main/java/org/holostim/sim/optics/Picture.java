package org.holostim.sim.optics;

import java.util.Arrays;

/** Values on an even grid, row by row. */
public final class Picture {
    private final int width;
    private final int height;
    private final double[] values;

    public Picture(int width, int height) {
        this.width = width;
        this.height = height;
        values = new double[width * height];
    }

    public int width() {
        return width;
    }

    public int height() {
        return height;
    }

    public double at(int column, int row) {
        return values[row * width + column];
    }

    /** Keeps the larger of the old value and this one. */
    public void raise(int column, int row, double value) {
        values[row * width + column] = Math.max(values[row * width + column], value);
    }

    public double max() {
        return Arrays.stream(values).max().orElse(0);
    }

    Picture squared() {
        var squares = new Picture(width, height);
        for (int i = 0; i < values.length; i++) {
            squares.values[i] = values[i] * values[i];
        }
        return squares;
    }
}
