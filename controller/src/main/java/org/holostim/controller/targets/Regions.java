package org.holostim.controller.targets;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.holostim.controller.hologram.Target;

/**
 * What a file holds, in its own units.
 *
 * @param size of its image, if it says
 */
record Regions(List<Region> all, Unit lateral, Unit axial, Optional<Import.Size> size) {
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
     */
    record Region(String place, String label, double x, double y, double z, double firstPixel, OptionalDouble powerMw) {
        Region(String place, String label, double x, double y, double z, double firstPixel) {
            this(place, label, x, y, z, firstPixel, OptionalDouble.empty());
        }
    }

    static void requireCount(long count) {
        if (count > Target.MAX_COUNT) {
            throw new IllegalArgumentException("has more than the limit of " + Target.MAX_COUNT + " targets");
        }
    }
}
