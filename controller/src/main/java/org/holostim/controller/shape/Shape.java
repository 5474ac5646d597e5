package org.holostim.controller.shape;

import java.util.List;

/** How a target's power is spread over its plane. Lengths are from the target's own position. */
public sealed interface Shape permits Disc, Bitmap {
    /** A place in the plane. */
    record Offset(double xUm, double yUm) {}

    /** A linear map of the plane: x becomes xx·x + xy·y, and y becomes yx·x + yy·y. */
    record Warp(double xx, double xy, double yx, double yy) {
        public static final Warp NONE = new Warp(1, 0, 0, 1);

        /** But for rounding. */
        public boolean isNone() {
            return Math.abs(xx - 1) + Math.abs(xy) + Math.abs(yx) + Math.abs(yy - 1) < 1e-9;
        }

        public Offset of(double xUm, double yUm) {
            return new Offset(xx * xUm + xy * yUm, yx * xUm + yy * yUm);
        }

        public Warp after(Warp first) {
            Offset x = of(first.xx, first.yx);
            Offset y = of(first.xy, first.yy);
            return new Warp(x.xUm, y.xUm, x.yUm, y.yUm);
        }

        double scale() {
            return Math.sqrt(Math.abs(xx * yy - xy * yx));
        }

        /** The most by which it lengthens any line. */
        public double largestScale() {
            return (Math.hypot(xx + yy, yx - xy) + Math.hypot(xx - yy, yx + xy)) / 2;
        }

        /** The least by which it lengthens any line. */
        public double leastScale() {
            return Math.abs(xx * yy - xy * yx) / largestScale();
        }

        /** Gives a circle the shape that this warp does, but keeps its area and does not turn it. */
        public Warp stretch() {
            double area = Math.abs(xx * yy - xy * yx);
            double across = (xx * xx + xy * xy) / area;
            double down = (yx * yx + yy * yy) / area;
            double mixed = (xx * yx + xy * yy) / area;
            double norm = Math.sqrt(across + down + 2);
            var stretch = new Warp((across + 1) / norm, mixed / norm, mixed / norm, (down + 1) / norm);
            return stretch.isNone() ? NONE : stretch;
        }
    }

    /** Circles of one size that together hold all of the light. */
    record Cover(List<Offset> centres, double radiusUm) {}

    /** The corners of the box around the light: the lowest, and the highest. */
    List<Offset> corners();

    Cover cover();

    Shape warped(Warp warp);

    /** On a grid whose cells are centred on whole numbers, with the target's position at this column and row. */
    Patch spread(double column, double row, double stepUm);
}
