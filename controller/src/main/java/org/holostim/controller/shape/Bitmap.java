package org.holostim.controller.shape;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.DoubleSummaryStatistics;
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
    private final Warp warp;
    private final int hash;
    private final List<Offset> corners;
    private final Cover cover;

    /** Throws as {@link Greys#decode} does. The caller gives up the array. */
    public Bitmap(byte[] png, double umPerPx) {
        this(png, Greys.decode(png), umPerPx, Warp.NONE);
    }

    private Bitmap(byte[] png, Greys greys, double umPerPx, Warp warp) {
        this.png = png;
        this.greys = greys;
        this.umPerPx = umPerPx;
        this.warp = warp;
        hash = Arrays.hashCode(png);
        var columns = new IntSummaryStatistics();
        var rows = new IntSummaryStatistics();
        forEachLit((column, row, _) -> {
            columns.accept(column);
            rows.accept(row);
        });
        var xs = new DoubleSummaryStatistics();
        var ys = new DoubleSummaryStatistics();
        for (int column : new int[] {columns.getMin(), columns.getMax() + 1}) {
            for (int row : new int[] {rows.getMin(), rows.getMax() + 1}) {
                xs.accept(warp.of(xUm(column), yUm(row)).xUm());
                ys.accept(warp.of(xUm(column), yUm(row)).yUm());
            }
        }
        corners = List.of(new Offset(xs.getMin(), ys.getMin()), new Offset(xs.getMax(), ys.getMax()));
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

    public int columns() {
        return greys.width();
    }

    public int rows() {
        return greys.height();
    }

    public boolean isLit(int column, int row) {
        return greys.at(column, row) > 0;
    }

    /** Where the low corner of a pixel lies. */
    public Offset corner(int column, int row) {
        return warp.of(xUm(column), yUm(row));
    }

    @Override
    public List<Offset> corners() {
        return corners;
    }

    @Override
    public Cover cover() {
        return cover;
    }

    @Override
    public Shape warped(Warp more) {
        return new Bitmap(png, greys, umPerPx, more.after(warp));
    }

    /** Each pixel's power goes to the cells under it, by area. A warped one goes in squares of under half a cell. */
    @Override
    public Patch spread(double column, double row, double stepUm) {
        var patch = new Patch(corners, column, row, stepUm);
        int parts = warp.isNone() ? 1 : (int) Math.ceil(2 * umPerPx * warp.scale() / stepUm);
        double partUm = umPerPx / parts;
        double side = partUm * warp.scale() / stepUm;
        forEachLit((x, y, level) -> {
            for (int part = 0; part < parts * parts; part++) {
                Offset centre = warp.of(
                        xUm(x) + (part % parts + 0.5) * partUm, yUm(y) + (Math.floorDiv(part, parts) + 0.5) * partUm);
                double left = column + centre.xUm() / stepUm - side / 2 + 0.5 - patch.firstColumn;
                double top = row + centre.yUm() / stepUm - side / 2 + 0.5 - patch.firstRow;
                for (int j = Math.max(0, (int) top); j < Math.min(top + side, patch.rows); j++) {
                    for (int i = Math.max(0, (int) left); i < Math.min(left + side, patch.columns); i++) {
                        patch.weights[j * patch.columns + i] +=
                                (float) (level * overlap(left, side, i) * overlap(top, side, j));
                    }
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
        return other instanceof Bitmap that
                && umPerPx == that.umPerPx
                && warp.equals(that.warp)
                && Arrays.equals(png, that.png);
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
