package org.holostim.controller.shape;

import java.util.ArrayList;
import java.util.List;

/** An evenly lit circle. */
public record Disc(double diameterUm) implements Shape {
    public static final double MIN_DIAMETER_UM = 2;
    public static final double MAX_DIAMETER_UM = 100;

    @Override
    public List<Offset> corners() {
        return List.of(new Offset(-diameterUm / 2, -diameterUm / 2), new Offset(diameterUm / 2, diameterUm / 2));
    }

    @Override
    public Cover cover() {
        int half = Math.clamp((long) Math.ceil(diameterUm / 4), 1, 8);
        double stepUm = diameterUm / (2 * half);
        List<Offset> centres = new ArrayList<>();
        for (int row = -half; row < half; row++) {
            for (int column = -half; column < half; column++) {
                if (Math.hypot(Math.abs(column + 0.5) - 0.5, Math.abs(row + 0.5) - 0.5) < half) {
                    centres.add(new Offset((column + 0.5) * stepUm, (row + 0.5) * stepUm));
                }
            }
        }
        return new Cover(centres, stepUm / Math.sqrt(2));
    }

    /** It stays round, and keeps its area in the image. */
    @Override
    public Shape warped(Warp warp) {
        return new Disc(diameterUm * warp.scale());
    }

    /** The rim fades over one cell, which keeps the centre exact. */
    @Override
    public Patch spread(double column, double row, double stepUm) {
        var patch = new Patch(corners(), column, row, stepUm);
        double radius = Math.max(0.5, diameterUm / 2 / stepUm);
        for (int i = 0; i < patch.weights.length; i++) {
            double x = patch.firstColumn + i % patch.columns - column;
            double y = patch.firstRow + Math.floorDiv(i, patch.columns) - row;
            patch.weights[i] = (float) Math.clamp(radius + 0.5 - Math.sqrt(x * x + y * y), 0, 1);
        }
        return patch;
    }
}
