package org.holostim.controller.internal.light;

import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.holostim.controller.shape.Bitmap;
import org.holostim.controller.shape.Disc;
import org.holostim.controller.shape.Shape;
import org.holostim.drivers.rig.KeepOut;
import org.holostim.drivers.rig.SamplePoint;

/**
 * Where a region's light falls. It is laid out as its engine makes it, in one plane of that engine's own coordinates, and
 * answers only in the image's. So a calibration tilts and bends it just as it does the light.
 */
public final class Footprint {
    /** A shape is weighed in squares no finer than this, which is under the width of any focus. */
    private static final double FINEST_GRAIN_UM = 0.25;

    /** Receives a small part of the light, with the galvos at the centre of their sweep. */
    interface GrainSink {
        void accept(SamplePoint at, double share);
    }

    private final SamplePoint at;
    private final Optional<Shape> shape;
    private final Extent sweep;
    private final UnaryOperator<SamplePoint> toImage;
    private final ToDoubleFunction<SamplePoint> passed;

    /** Takes the place, the shape and the galvos' sweep in the terms that {@code toImage} takes. */
    public Footprint(SamplePoint at, Optional<Shape> shape, Extent sweep, UnaryOperator<SamplePoint> toImage) {
        this(at, shape, sweep, toImage, _ -> 1);
    }

    private Footprint(
            SamplePoint at,
            Optional<Shape> shape,
            Extent sweep,
            UnaryOperator<SamplePoint> toImage,
            ToDoubleFunction<SamplePoint> passed) {
        this.at = at;
        this.shape = shape;
        this.sweep = sweep;
        this.toImage = toImage;
        this.passed = passed;
    }

    /** The same, of which each place, in the engine's terms, keeps only a share of its light. */
    public Footprint dimmed(ToDoubleFunction<SamplePoint> share) {
        return new Footprint(at, shape, sweep, toImage, share);
    }

    Footprint through(UnaryOperator<SamplePoint> map) {
        return new Footprint(at, shape, sweep, place -> map.apply(toImage.apply(place)), passed);
    }

    public SamplePoint centre() {
        return toImage.apply(at);
    }

    public boolean isSwept() {
        return !sweep.equals(Extent.POINT);
    }

    public Bounds bounds() {
        return shape.map(some -> Extent.around(some.corners()))
                .orElse(Extent.POINT)
                .sweptOver(sweep)
                .about(at)
                .through(toImage);
    }

    /** How far inside a volume any of its light gets. A negative result says only that none does. */
    public double depthUm(KeepOut volume) {
        return switch (shape.orElse(null)) {
            case null -> Outline.depthUm(at, sweep, toImage, volume);
            case Disc disc ->
                Outline.depthUm(
                        at,
                        Extent.circle(disc.diameterUm() / 2)
                                .warped(disc.stretch())
                                .sweptOver(sweep),
                        toImage,
                        volume);
            case Bitmap picture ->
                deepest(new Block(picture, 0, 0, picture.columns(), picture.rows()), volume, -Double.MIN_VALUE);
        };
    }

    /** Halves a picture down to its lit pixels, and passes over each part that cannot lie deeper than one already found. */
    private double deepest(Block block, KeepOut volume, double knownUm) {
        double mostUm = mostUm(block, volume);
        if (mostUm < 0 || (knownUm >= 0 && mostUm < knownUm + 1e-4) || block.isDark()) {
            return knownUm;
        }
        if (block.isPixel()) {
            return Math.max(knownUm, Outline.depthUm(at, block.extent().sweptOver(sweep), toImage, volume));
        }
        List<Block> halves = block.halves();
        if (mostUm(halves.getFirst(), volume) < mostUm(halves.getLast(), volume)) {
            halves = halves.reversed();
        }
        return deepest(halves.getLast(), volume, deepest(halves.getFirst(), volume, knownUm));
    }

    private double mostUm(Block block, KeepOut volume) {
        return block.extent().sweptOver(sweep).about(at).through(toImage).depthUm(volume);
    }

    /** Of the box around its shape, or 0 for a point. */
    double areaUm2() {
        return shape.map(Shape::corners)
                .map(box -> (box.getLast().xUm() - box.getFirst().xUm())
                        * (box.getLast().yUm() - box.getFirst().yUm()))
                .orElse(0.0);
    }

    /** With a volume, only the grains that may be in it at some moment of the sweep. */
    void forEachGrain(double grainUm, Optional<KeepOut> within, GrainSink grains) {
        if (shape.isEmpty()) {
            if (within.isEmpty() || !(depthUm(within.get()) < 0)) {
                grains.accept(centre(), passed.applyAsDouble(at));
            }
            return;
        }
        double stepUm = Math.max(FINEST_GRAIN_UM, grainUm);
        Extent reach = Extent.circle(stepUm / 2).sweptOver(sweep);
        shape.get().spread(0, 0, stepUm).forEach((column, row, share) -> {
            SamplePoint place = at.plus(column * stepUm, row * stepUm, 0);
            if (within.isEmpty() || reach.about(place).through(toImage).touches(within.get())) {
                grains.accept(toImage.apply(place), share * passed.applyAsDouble(place));
            }
        });
    }

    /** A rectangle of a picture's pixels, without its last column and row. */
    private record Block(Bitmap picture, int left, int top, int right, int bottom) {
        boolean isPixel() {
            return right - left == 1 && bottom - top == 1;
        }

        boolean isDark() {
            for (int row = top; row < bottom; row++) {
                for (int column = left; column < right; column++) {
                    if (picture.isLit(column, row)) {
                        return false;
                    }
                }
            }
            return true;
        }

        List<Block> halves() {
            int column = (left + right) / 2;
            int row = (top + bottom) / 2;
            return right - left > bottom - top
                    ? List.of(
                            new Block(picture, left, top, column, bottom),
                            new Block(picture, column, top, right, bottom))
                    : List.of(new Block(picture, left, top, right, row), new Block(picture, left, row, right, bottom));
        }

        Extent extent() {
            return Extent.around(List.of(
                    picture.corner(left, top),
                    picture.corner(right, top),
                    picture.corner(right, bottom),
                    picture.corner(left, bottom)));
        }
    }
}
