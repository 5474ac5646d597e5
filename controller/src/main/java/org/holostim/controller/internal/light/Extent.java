package org.holostim.controller.internal.light;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.holostim.controller.shape.Shape;
import org.holostim.drivers.rig.SamplePoint;

/** A convex patch of a plane about some place, known by its furthest point in each direction. */
public interface Extent {
    /** The place alone. */
    Extent POINT = (_, _) -> new Shape.Offset(0, 0);

    /** Takes a direction of length 1. */
    Shape.Offset furthest(double x, double y);

    static Extent circle(double radiusUm) {
        return (x, y) -> new Shape.Offset(radiusUm * x, radiusUm * y);
    }

    /** The least that holds all of these points, of which there must be one. */
    static Extent around(List<Shape.Offset> points) {
        return (x, y) ->
                Collections.max(points, Comparator.comparingDouble(point -> point.xUm() * x + point.yUm() * y));
    }

    default Extent warped(Shape.Warp warp) {
        if (warp.isNone() || equals(POINT)) {
            return this;
        }
        return (x, y) -> {
            double u = warp.xx() * x + warp.yx() * y;
            double v = warp.xy() * x + warp.yy() * y;
            double length = Math.sqrt(u * u + v * v);
            Shape.Offset rim = furthest(u / length, v / length);
            return warp.of(rim.xUm(), rim.yUm());
        };
    }

    /** All that this covers while it is moved over a sweep. */
    default Extent sweptOver(Extent sweep) {
        if (equals(POINT) || sweep.equals(POINT)) {
            return equals(POINT) ? sweep : this;
        }
        return (x, y) -> {
            Shape.Offset own = furthest(x, y);
            Shape.Offset more = sweep.furthest(x, y);
            return new Shape.Offset(own.xUm() + more.xUm(), own.yUm() + more.yUm());
        };
    }

    /** The least that holds both this and these points. */
    default Extent widenedTo(List<Shape.Offset> points) {
        return points.isEmpty()
                ? this
                : (x, y) -> around(List.of(furthest(x, y), around(points).furthest(x, y)))
                        .furthest(x, y);
    }

    /** The box around it, when it lies about a place. */
    default Bounds about(SamplePoint at) {
        return new Bounds(
                at.plus(furthest(-1, 0).xUm(), furthest(0, -1).yUm(), 0),
                at.plus(furthest(1, 0).xUm(), furthest(0, 1).yUm(), 0));
    }
}
