package org.holostim.controller.shape;

import java.util.List;

/** A shape on a block of a grid's cells. Their shares of its power sum to 1. */
public final class Patch {
    /** Receives a cell that has some of the power. */
    public interface Cell {
        void accept(int column, int row, float share);
    }

    final int firstColumn;
    final int firstRow;
    final int columns;
    final int rows;
    final float[] weights;

    /** The cells that the box between two corners touches. */
    Patch(List<Shape.Offset> corners, double column, double row, double stepUm) {
        firstColumn = (int) Math.round(column + corners.getFirst().xUm() / stepUm);
        firstRow = (int) Math.round(row + corners.getFirst().yUm() / stepUm);
        columns = (int) Math.round(column + corners.getLast().xUm() / stepUm) - firstColumn + 1;
        rows = (int) Math.round(row + corners.getLast().yUm() / stepUm) - firstRow + 1;
        weights = new float[columns * rows];
    }

    public void forEach(Cell cell) {
        double sum = 0;
        for (float weight : weights) {
            sum += weight;
        }
        for (int i = 0; i < weights.length; i++) {
            if (weights[i] > 0) {
                cell.accept(firstColumn + i % columns, firstRow + i / columns, (float) (weights[i] / sum));
            }
        }
    }
}
