package org.holostim.controller.targets;

import java.awt.geom.Point2D;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Finds the edge of a cell from its pixels. It follows the ends of each row, so it passes over holes. */
final class Outline {
    /** Anything higher is no cell, and a photograph that is taken for a mask must not fill the memory. */
    private static final int MOST_ROWS = 128;

    /** Each row has its first column and its last. */
    private final NavigableMap<Integer, int[]> rows = new TreeMap<>();

    private boolean tooHigh;

    void add(int column, int row) {
        if (!tooHigh) {
            int[] ends = rows.computeIfAbsent(row, _ -> new int[] {column, column});
            ends[0] = Math.min(ends[0], column);
            ends[1] = Math.max(ends[1], column);
            tooHigh = rows.size() > MOST_ROWS;
            if (tooHigh) {
                rows.clear();
            }
        }
    }

    /** Returns its corners in turn, counted from a place among the pixels' middles. */
    List<Point2D> from(double x, double y) {
        Deque<Point2D> corners = new ArrayDeque<>();
        rows.forEach((row, ends) -> {
            for (double edge : new double[] {row - 0.5, row + 0.5}) {
                corners.addFirst(new Point2D.Double(ends[0] - 0.5 - x, edge - y));
                corners.addLast(new Point2D.Double(ends[1] + 0.5 - x, edge - y));
            }
        });
        return List.copyOf(corners);
    }
}
