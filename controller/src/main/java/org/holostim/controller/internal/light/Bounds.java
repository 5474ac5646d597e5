package org.holostim.controller.internal.light;

import java.util.List;
import java.util.function.UnaryOperator;
import org.holostim.drivers.rig.KeepOut;
import org.holostim.drivers.rig.SamplePoint;

/** A box in the image that holds some light. */
public record Bounds(SamplePoint low, SamplePoint high) {
    /** There must be at least one point. */
    public static Bounds around(List<SamplePoint> points) {
        var bounds = new Bounds(points.getFirst(), points.getFirst());
        for (SamplePoint point : points) {
            bounds = bounds.with(point);
        }
        return bounds;
    }

    /** No point of it lies deeper in the volume than this. Negative if it does not touch the volume. */
    public double depthUm(KeepOut volume) {
        SamplePoint middle = switch (volume) {
            case KeepOut.Sphere sphere -> sphere.centre();
            case KeepOut.Box box -> between(box.min(), box.max());
        };
        return volume.depthUm(new SamplePoint(
                Math.max(low.xUm(), Math.min(high.xUm(), middle.xUm())),
                Math.max(low.yUm(), Math.min(high.yUm(), middle.yUm())),
                Math.max(low.zUm(), Math.min(high.zUm(), middle.zUm()))));
    }

    /** Written so that a box which is not a number touches everything. */
    public boolean touches(KeepOut volume) {
        return !(depthUm(volume) < 0);
    }

    private Bounds with(SamplePoint at) {
        return new Bounds(
                new SamplePoint(
                        Math.min(low.xUm(), at.xUm()), Math.min(low.yUm(), at.yUm()), Math.min(low.zUm(), at.zUm())),
                new SamplePoint(
                        Math.max(high.xUm(), at.xUm()),
                        Math.max(high.yUm(), at.yUm()),
                        Math.max(high.zUm(), at.zUm())));
    }

    /** The box around its image under a map that is linear or gently curved. */
    public Bounds through(UnaryOperator<SamplePoint> map) {
        SamplePoint middle = map.apply(between(low, high));
        var mapped = new Bounds(middle, middle);
        if (low.equals(high)) {
            return mapped;
        }
        double bowUm = 0;
        int planes = low.zUm() == high.zUm() ? 1 : 3;
        // A curved map bows each line through the middle, and bows nothing else in the box by more than the worst of
        // those.
        for (int way = 0; way < 9 * planes / 2; way++) {
            SamplePoint one = map.apply(node(way));
            SamplePoint opposite = map.apply(node(9 * planes - 1 - way));
            bowUm = Math.max(bowUm, between(one, opposite).distanceUm(middle));
            mapped = mapped.with(one).with(opposite);
        }
        return bowUm < 1e-9
                ? mapped
                : new Bounds(mapped.low.plus(-bowUm, -bowUm, -bowUm), mapped.high.plus(bowUm, bowUm, bowUm));
    }

    /** One of the 27 corners, middles of edges and middles of faces, of which the first nine are in the lowest plane. */
    private SamplePoint node(int index) {
        return low.plus(
                (high.xUm() - low.xUm()) * (index % 3) / 2,
                (high.yUm() - low.yUm()) * (Math.floorDiv(index, 3) % 3) / 2,
                (high.zUm() - low.zUm()) * Math.floorDiv(index, 9) / 2);
    }

    private static SamplePoint between(SamplePoint one, SamplePoint other) {
        return new SamplePoint(
                one.xUm() / 2 + other.xUm() / 2, one.yUm() / 2 + other.yUm() / 2, one.zUm() / 2 + other.zUm() / 2);
    }
}
