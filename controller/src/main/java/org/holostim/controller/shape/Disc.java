package org.holostim.controller.shape;

import java.util.ArrayList;
import java.util.List;

/**
 * An evenly lit circle.
 *
 * @param stretch makes it an ellipse of the same area, which an engine with unequal axes needs in order to draw it round
 */
public record Disc(double diameterUm, Warp stretch) implements Shape {
    public static final double MIN_DIAMETER_UM = 2;
    public static final double MAX_DIAMETER_UM = 100;

    /** A round one. */
    public Disc(double diameterUm) {
        this(diameterUm, Warp.NONE);
    }

    @Override
    public List<Offset> corners() {
        double xUm = diameterUm / 2 * Math.hypot(stretch.xx(), stretch.xy());
        double yUm = diameterUm / 2 * Math.hypot(stretch.yx(), stretch.yy());
        return List.of(new Offset(-xUm, -yUm), new Offset(xUm, yUm));
    }

    @Override
    public Cover cover() {
        int half = Math.clamp((long) Math.ceil(diameterUm / 4), 1, 8);
        double stepUm = diameterUm / (2 * half);
        List<Offset> centres = new ArrayList<>();
        for (int row = -half; row < half; row++) {
            for (int column = -half; column < half; column++) {
                if (Math.hypot(Math.abs(column + 0.5) - 0.5, Math.abs(row + 0.5) - 0.5) < half) {
                    centres.add(stretch.of((column + 0.5) * stepUm, (row + 0.5) * stepUm));
                }
            }
        }
        return new Cover(centres, stretch.largestScale() * stepUm / Math.sqrt(2));
    }

    @Override
    public Shape warped(Warp warp) {
        return new Disc(diameterUm * warp.scale(), warp.after(stretch).stretch());
    }

    /** The rim fades over one cell, which keeps the centre exact. */
    @Override
    public Patch spread(double column, double row, double stepUm) {
        var patch = new Patch(corners(), column, row, stepUm);
        double radius = Math.max(0.5, diameterUm / 2 / stepUm);
        var rounding = new Warp(stretch.yy(), -stretch.xy(), -stretch.yx(), stretch.xx());
        for (int i = 0; i < patch.weights.length; i++) {
            Offset at = rounding.of(
                    patch.firstColumn + i % patch.columns - column,
                    patch.firstRow + Math.floorDiv(i, patch.columns) - row);
            patch.weights[i] =
                    (float) Math.clamp(radius + 0.5 - Math.sqrt(at.xUm() * at.xUm() + at.yUm() * at.yUm()), 0, 1);
        }
        return patch;
    }
}
