package org.holostim.controller.shape;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.IntSummaryStatistics;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A picture, centred on its target, with columns along +x and rows along +y. Two are equal if their files and scales are. */
public final class Bitmap implements Shape {
    private static final double COVER_STEP_UM = 2;
    private static final int MAX_COVER_STEPS = 128;

    private final byte[] png;
    private final Greys greys;
    private final double umPerPx;
    private final int hash;
    private final List<Offset> corners;
    private final Cover cover;

    /** Throws as {@link Greys#decode} does. The caller gives up the array. */
    public Bitmap(byte[] png, double umPerPx) {
        this.png = png;
        this.umPerPx = umPerPx;
        greys = Greys.decode(png);
        hash = Arrays.hashCode(png);
        var columns = new IntSummaryStatistics();
        var rows = new IntSummaryStatistics();
        forEachLit((column, row, _) -> {
            columns.accept(column);
            rows.accept(row);
        });
        corners = List.of(
                new Offset(xUm(columns.getMin()), yUm(rows.getMin())),
                new Offset(xUm(columns.getMax() + 1), yUm(rows.getMax() + 1)));
        double extentUm = umPerPx * (1 + Math.max(columns.getMax() - columns.getMin(), rows.getMax() - rows.getMin()));
        double stepUm = Math.max(COVER_STEP_UM, extentUm / MAX_COVER_STEPS);
        List<Offset> centres = new ArrayList<>();
        spread(0, 0, stepUm).forEach((column, row, _) -> centres.add(new Offset(column * stepUm, row * stepUm)));
        cover = new Cover(List.copyOf(centres), stepUm / Math.sqrt(2));
    }

    private void forEachLit(Patch.Cell pixel) {
        for (int row = 0; row < greys.height(); row++) {
            for (int column = 0; column < greys.width(); column++) {
                if (greys.at(column, row) > 0) {
                    pixel.accept(column, row, (float) greys.at(column, row));
                }
            }
        }
    }

    /** Of a pixel's low edge. */
    private double xUm(int column) {
        return (column - greys.width() / 2.0) * umPerPx;
    }

    private double yUm(int row) {
        return (row - greys.height() / 2.0) * umPerPx;
    }

    public String pngBase64() {
        return Base64.getEncoder().encodeToString(png);
    }

    public double umPerPx() {
        return umPerPx;
    }

    public int pixels() {
        return greys.width() * greys.height();
    }

    @Override
    public List<Offset> corners() {
        return corners;
    }

    @Override
    public Cover cover() {
        return cover;
    }

    /** Each pixel's power goes to the cells under it, by area. */
    @Override
    public Patch spread(double column, double row, double stepUm) {
        var patch = new Patch(corners, column, row, stepUm);
        double side = umPerPx / stepUm;
        forEachLit((x, y, level) -> {
            double left = column + xUm(x) / stepUm + 0.5 - patch.firstColumn;
            double top = row + yUm(y) / stepUm + 0.5 - patch.firstRow;
            for (int j = (int) top; j < Math.min(top + side, patch.rows); j++) {
                for (int i = (int) left; i < Math.min(left + side, patch.columns); i++) {
                    patch.weights[j * patch.columns + i] +=
                            (float) (level * overlap(left, side, i) * overlap(top, side, j));
                }
            }
        });
        return patch;
    }

    /** A sliver that is only rounding counts as none. */
    private static double overlap(double from, double length, int cell) {
        double share = (Math.min(from + length, cell + 1) - Math.max(from, cell)) / length;
        return share < 1e-9 ? 0 : share;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Bitmap that && umPerPx == that.umPerPx && Arrays.equals(png, that.png);
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
