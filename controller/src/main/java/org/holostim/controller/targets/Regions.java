package org.holostim.controller.targets;

import java.awt.geom.Point2D;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Target;

/** What a file holds, in its own units. */
record Regions(List<Region> all, Unit lateral, Unit axial, ImageFacts image) {
    private static final int MAX_NAMED = 20;

    /** What a coordinate counts. */
    enum Unit {
        /** From the centre of the focal plane. */
        UM,

        /** From the image's corner, as ImageJ measures in a calibrated image. */
        IMAGE_UM,

        /** Columns and rows, or planes, from 0. */
        INDEX,

        /** For the axis, in a file with no depth. */
        NONE
    }

    /**
     * One of them.
     *
     * @param place such as "line 7", for a message
     * @param firstPixel the coordinate of the first pixel's middle: 0, or 0.5 where coordinates count edges
     * @param outline gives its corners in pixels from its own place, or none if the file has no outlines
     */
    record Region(
            String place,
            String label,
            double x,
            double y,
            double z,
            double firstPixel,
            OptionalDouble powerMw,
            Supplier<List<Point2D>> outline) {
        Region(String place, String label, double x, double y, double z, double firstPixel, OptionalDouble powerMw) {
            this(place, label, x, y, z, firstPixel, powerMw, List::of);
        }

        Region outlined(Supplier<List<Point2D>> corners) {
            return new Region(place, label, x, y, z, firstPixel, powerMw, corners);
        }

        Region withOutlineScaled(double xFactor, double yFactor) {
            return outlined(() -> outline.get().stream()
                    .<Point2D>map(at -> new Point2D.Double(xFactor * at.getX(), yFactor * at.getY()))
                    .toList());
        }

        Region(String place, String label, double x, double y, double z, double firstPixel) {
            this(place, label, x, y, z, firstPixel, OptionalDouble.empty());
        }

        Region named(String newLabel) {
            return new Region(place, newLabel, x, y, z, firstPixel, powerMw, outline);
        }

        Region movedTo(double newX, double newY, double newZ) {
            return new Region(place, label, newX, newY, newZ, firstPixel, powerMw, outline);
        }
    }

    Regions in(Unit otherLateral) {
        return new Regions(all, otherLateral, axial, image);
    }

    Regions with(ImageFacts otherImage) {
        return new Regions(all, lateral, axial, otherImage);
    }

    /** Makes those of a program's ROIs that it took for cells, and names the others. */
    static List<Region> accepted(
            IntStream rois, IntPredicate isCell, IntFunction<Region> region, String judge, Consumer<String> notes) {
        Map<Boolean, List<Integer>> verdicts = rois.boxed().collect(Collectors.partitioningBy(isCell::test));
        List<Integer> cells = verdicts.getOrDefault(true, List.of());
        List<Integer> others = verdicts.getOrDefault(false, List.of());
        requireCount(cells.size());
        if (!others.isEmpty()) {
            notes.accept("has %d of %d ROIs that %s marks as no cell, which are left out unless you pass --all-rois: %s"
                    .formatted(
                            others.size(),
                            cells.size() + others.size(),
                            judge,
                            some(others.stream()
                                    .limit(MAX_NAMED + 1)
                                    .map(n -> region.apply(n).label())
                                    .toList())));
        }
        return cells.stream().map(region::apply).toList();
    }

    /** The first few, for a message. */
    static String some(List<?> things) {
        return things.stream()
                .limit(MAX_NAMED)
                .map(String::valueOf)
                .collect(Collectors.joining(", ", "", things.size() > MAX_NAMED ? ", …" : ""));
    }

    static void requireCount(long count) {
        if (count > Target.MAX_COUNT) {
            throw new IllegalArgumentException("has more than the limit of " + Target.MAX_COUNT + " targets");
        }
    }
}
