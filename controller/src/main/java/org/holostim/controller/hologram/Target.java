package org.holostim.controller.hologram;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.holostim.controller.shape.Bitmap;
import org.holostim.controller.shape.Shape;
import org.holostim.drivers.rig.SamplePoint;

/**
 * A point, or a shape about it, that should receive light.
 *
 * @param powerMw the average optical power that reaches it; 0 leaves it out of the hologram
 * @param label the user's own text, or empty
 */
public record Target(SamplePoint at, double powerMw, String label, Optional<Shape> shape) {
    public static final int MAX_COUNT = 10_000;
    public static final int MAX_LABEL_LENGTH = 256;

    public Target {
        if (!Double.isFinite(at.xUm()) || !Double.isFinite(at.yUm()) || !Double.isFinite(at.zUm())) {
            throw new IllegalArgumentException("a target's position must be finite, got " + at);
        }
        if (!(powerMw >= 0 && Double.isFinite(powerMw))) {
            throw new IllegalArgumentException("power_mw must be 0 or more, got " + powerMw);
        }
        if (label.length() > MAX_LABEL_LENGTH) {
            throw new IllegalArgumentException("label must have at most " + MAX_LABEL_LENGTH + " characters");
        }
    }

    public Target(SamplePoint at, double powerMw, String label) {
        this(at, powerMw, label, Optional.empty());
    }

    public Target(double xUm, double yUm, double zUm, double powerMw) {
        this(new SamplePoint(xUm, yUm, zUm), powerMw, "");
    }

    public boolean isLit() {
        return powerMw > 0;
    }

    public Target withPowerMw(double newPowerMw) {
        return new Target(at, newPowerMw, label, shape);
    }

    public Target movedTo(SamplePoint place) {
        return new Target(place, powerMw, label, shape);
    }

    /** Its shape is turned and stretched as the map does around it. */
    public Target mapped(UnaryOperator<SamplePoint> map) {
        SamplePoint to = map.apply(at);
        return new Target(to, powerMw, label, shape.map(some -> {
            SamplePoint x = map.apply(at.plus(1, 0, 0));
            SamplePoint y = map.apply(at.plus(0, 1, 0));
            var warp = new Shape.Warp(x.xUm() - to.xUm(), y.xUm() - to.xUm(), x.yUm() - to.yUm(), y.yUm() - to.yUm());
            return warp.isNone() ? some : some.warped(warp);
        }));
    }

    /** The lowest and the highest corner of the box around its light. */
    public List<SamplePoint> corners() {
        return shape.map(some -> around(some.corners())).orElse(List.of(at, at));
    }

    /** Points that stand for all of its light. */
    public List<SamplePoint> cover() {
        return shape.map(some -> around(some.cover().centres())).orElse(List.of(at));
    }

    private List<SamplePoint> around(List<Shape.Offset> offsets) {
        return offsets.stream()
                .map(offset -> at.plus(offset.xUm(), offset.yUm(), 0))
                .toList();
    }

    /** Of its picture, or 0. */
    public int pixels() {
        return shape.orElse(null) instanceof Bitmap picture ? picture.pixels() : 0;
    }

    /** Whether any that has power is a disc or a picture. */
    public static boolean haveShapes(List<Target> targets) {
        return targets.stream()
                .anyMatch(target -> target.isLit() && target.shape().isPresent());
    }

    /** The planes that have light. Adding 0 makes −0 the same plane as 0. */
    public static List<Double> depthsUm(List<Target> targets) {
        return targets.stream()
                .filter(Target::isLit)
                .map(target -> target.at().zUm() + 0.0)
                .distinct()
                .toList();
    }
}
