package org.holostim.controller.internal.light;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.holostim.controller.shape.Shape;
import org.holostim.drivers.rig.KeepOut;
import org.holostim.drivers.rig.SamplePoint;

/** A convex patch of an engine's plane as a polygon in the image, where a calibration may have tilted and bent it. */
final class Outline {
    private static final int ROUGH_CORNERS = 32;

    /** With so many, a circle of 50 µm radius is at most 0.001 µm outside its polygon. */
    private static final int FINE_CORNERS = 512;

    /** A rough polygon is never further inside its patch than this share of the patch's length. */
    private static final double ROUGHNESS = 0.05;

    private static final double PRECISION_UM = 1e-7;

    private final List<double[]> corners = new ArrayList<>();
    private final double[] middle;
    private final double[] normal = new double[3];

    private Outline(SamplePoint at, Extent extent, UnaryOperator<SamplePoint> toImage, int count) {
        SamplePoint mean = at;
        Shape.Offset last = null;
        for (int i = 0; i < count; i++) {
            Shape.Offset rim = extent.furthest(Math.cos(2 * Math.PI * i / count), Math.sin(2 * Math.PI * i / count));
            mean = mean.plus(rim.xUm() / count, rim.yUm() / count, 0);
            if (!rim.equals(last)) {
                corners.add(axes(toImage.apply(at.plus(rim.xUm(), rim.yUm(), 0))));
            }
            last = rim;
        }
        middle = axes(toImage.apply(mean));
        for (int i = 0; i < corners.size(); i++) {
            double[] facet = cross(minus(corners.get(i), middle), minus(next(corners, i), middle));
            Arrays.setAll(normal, axis -> normal[axis] + facet[axis]);
        }
        double length = Math.sqrt(dot(normal, normal));
        Arrays.setAll(normal, axis -> length > 0 ? normal[axis] / length : 0);
    }

    /** How far inside a volume its deepest point lies. A negative result says only that it is outside. */
    static double depthUm(SamplePoint at, Extent extent, UnaryOperator<SamplePoint> toImage, KeepOut volume) {
        Bounds bounds = extent.about(at).through(toImage);
        double mostUm = bounds.depthUm(volume);
        if (!(mostUm >= 0) || extent.equals(Extent.POINT)) {
            return mostUm;
        }
        double roughUm = new Outline(at, extent, toImage, ROUGH_CORNERS).depthUm(volume, mostUm);
        return roughUm + ROUGHNESS * bounds.low().distanceUm(bounds.high()) < 0
                ? roughUm
                : new Outline(at, extent, toImage, FINE_CORNERS).depthUm(volume, mostUm);
    }

    /** A bent patch leaves the polygon's plane, and is taken to do so toward the volume. */
    private double depthUm(KeepOut volume, double mostUm) {
        double bendUm = corners.stream()
                .mapToDouble(corner -> Math.abs(dot(normal, minus(corner, middle))))
                .max()
                .orElseThrow();
        return Math.min(
                mostUm,
                bendUm
                        + switch (volume) {
                            case KeepOut.Sphere sphere -> sphere.radiusUm() - distanceUm(axes(sphere.centre()));
                            case KeepOut.Box box -> depthInBoxUm(box, mostUm);
                        });
    }

    /** The most by which the box can shrink and still hold a part of the polygon. */
    private double depthInBoxUm(KeepOut.Box box, double mostUm) {
        double holdsUm = corners.stream()
                .mapToDouble(corner -> box.depthUm(new SamplePoint(corner[0], corner[1], corner[2])))
                .max()
                .orElseThrow();
        double missesUm = mostUm;
        double[] min = axes(box.min());
        double[] max = axes(box.max());
        List<double[]> held = corners;
        for (int round = 0; round < Double.SIZE && missesUm - holdsUm > PRECISION_UM; round++) {
            double triedUm = (holdsUm + missesUm) / 2;
            List<double[]> part = held;
            for (int axis = 0; axis < 3; axis++) {
                part = clipped(clipped(part, axis, 1, min[axis] + triedUm), axis, -1, max[axis] - triedUm);
            }
            if (part.isEmpty()) {
                missesUm = triedUm;
            } else {
                holdsUm = triedUm;
                held = part;
            }
        }
        return Math.max(holdsUm, missesUm);
    }

    /** The part that is above a face if the sense is 1, and below it if that is −1. */
    private static List<double[]> clipped(List<double[]> polygon, int axis, int sense, double faceUm) {
        List<double[]> kept = new ArrayList<>();
        for (int i = 0; i < polygon.size(); i++) {
            double[] from = polygon.get(i);
            double[] to = next(polygon, i);
            double fromUm = sense * (from[axis] - faceUm);
            double toUm = sense * (to[axis] - faceUm);
            if (fromUm >= 0) {
                kept.add(from);
            }
            if (fromUm * toUm < 0) {
                kept.add(along(from, to, fromUm / (fromUm - toUm)));
            }
        }
        return kept;
    }

    private double distanceUm(double[] point) {
        double nearestUm = Double.POSITIVE_INFINITY;
        boolean isOverIt = dot(normal, normal) > 0;
        for (int i = 0; i < corners.size(); i++) {
            double[] from = corners.get(i);
            double[] edge = minus(next(corners, i), from);
            double[] toPoint = minus(point, from);
            double share = dot(edge, edge) > 0 ? Math.clamp(dot(toPoint, edge) / dot(edge, edge), 0, 1) : 0;
            double[] gap = minus(point, along(from, next(corners, i), share));
            nearestUm = Math.min(nearestUm, Math.sqrt(dot(gap, gap)));
            isOverIt &= dot(cross(edge, toPoint), normal) > -1e-9;
        }
        return isOverIt ? Math.min(nearestUm, Math.abs(dot(normal, minus(point, middle)))) : nearestUm;
    }

    private static double[] next(List<double[]> polygon, int index) {
        return polygon.get((index + 1) % polygon.size());
    }

    private static double[] axes(SamplePoint at) {
        return new double[] {at.xUm(), at.yUm(), at.zUm()};
    }

    private static double[] along(double[] from, double[] to, double share) {
        return new double[] {
            from[0] + share * (to[0] - from[0]),
            from[1] + share * (to[1] - from[1]),
            from[2] + share * (to[2] - from[2])
        };
    }

    private static double[] minus(double[] a, double[] b) {
        return new double[] {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
    }

    private static double[] cross(double[] a, double[] b) {
        return new double[] {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
    }

    private static double dot(double[] a, double[] b) {
        return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    }
}
