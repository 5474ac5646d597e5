package org.holostim.controller.internal.light;

import java.util.function.UnaryOperator;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.rig.SamplePoint;

/**
 * A place in the image that gets light.
 *
 * @param target the index in its step of the target that it belongs to; for the zero order, that of the pattern's first
 */
public record Region(Kind kind, int target, double mw, Footprint footprint) {
    /** Why the light is there. */
    public enum Kind {
        /** A point or a disc. */
        SPOT,
        /** It may span many cells, so the limit for one target does not hold it. */
        PICTURE,
        /** What a point may get beyond its own power: light that a shadow has taken from its peak, or that the zero order adds. */
        HALO,
        /** A copy of a target that the SLM's grid of pixels makes. */
        REPLICA,
        /** Light that the SLM reflects unmodulated. */
        ZERO_ORDER;

        public boolean isAskedFor() {
            return this == SPOT || this == PICTURE;
        }

        public boolean isStray() {
            return this == REPLICA || this == ZERO_ORDER;
        }
    }

    public static Region of(int index, Target target, double mw, Footprint footprint) {
        return new Region(target.pixels() > 0 ? Kind.PICTURE : Kind.SPOT, index, mw, footprint);
    }

    /** The same light, with each of its places mapped. */
    public Region through(UnaryOperator<SamplePoint> map) {
        return new Region(kind, target, mw, footprint.through(map));
    }
}
