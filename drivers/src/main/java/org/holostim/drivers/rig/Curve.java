package org.holostim.drivers.rig;

import java.util.List;

/** A measured curve, joined by straight lines, and level beyond its ends. */
public record Curve(List<Point> points) {
    /** One measurement. */
    public record Point(double x, double y) {}

    public Curve {
        points = List.copyOf(points);
        for (int i = 1; i < points.size(); i++) {
            if (!(points.get(i).x() > points.get(i - 1).x())) {
                throw new IllegalArgumentException(
                        "must have a first column that rises, which it does not at row " + (i + 1));
            }
        }
        if (points.size() < 2) {
            throw new IllegalArgumentException("needs at least two rows");
        }
    }

    public double at(double x) {
        int low = 0;
        int high = points.size() - 1;
        while (high - low > 1) {
            int middle = (low + high) >>> 1;
            if (points.get(middle).x() <= x) {
                low = middle;
            } else {
                high = middle;
            }
        }
        Point from = points.get(low);
        Point to = points.get(high);
        return from.y() + (to.y() - from.y()) * Math.clamp((x - from.x()) / (to.x() - from.x()), 0, 1);
    }
}
