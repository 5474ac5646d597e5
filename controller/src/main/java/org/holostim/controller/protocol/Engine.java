package org.holostim.controller.protocol;

import java.util.Locale;
import java.util.Optional;
import org.holostim.controller.aod.Triggering;
import org.holostim.controller.galvo.Spiral;
import org.holostim.controller.scan.Method;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;

/** What takes a step's light to its targets. */
public sealed interface Engine {
    /** One hologram lights them all at once. */
    record Slm(Optional<Spiral> spiral, Optional<Centre> centre) implements Engine {
        /** Leaves the SLM's field on the axis. */
        public Slm(Optional<Spiral> spiral) {
            this(spiral, Optional.empty());
        }
    }

    /**
     * Says where the galvos carry the middle of the SLM's field.
     *
     * @param at a place in the image, or empty for the planner to choose one
     */
    record Centre(Optional<SamplePoint> at) {}

    /** One focus visits them in turn, each for the step's duration. */
    record Galvo(Optional<Spiral> spiral) implements Engine {}

    /**
     * One focus goes round them, a dwell each, for the step's duration.
     *
     * @param pointsPerTarget how many of the step's targets each target of the command has become, as a raster
     */
    record Aod(Triggering triggering, int pointsPerTarget) implements Engine {}

    /** One focus crosses them again and again, and their fluorescence is recorded. */
    record Scan(Method method, double pointMs, double baselineMs, boolean save) implements Engine {}

    default String spelling() {
        return getClass().getSimpleName().toLowerCase(Locale.ROOT);
    }

    default Steering steering() {
        return this instanceof Slm ? Steering.SLM : this instanceof Aod ? Steering.AOD : Steering.GALVO;
    }

    default Optional<Spiral> spiral() {
        return Optional.empty();
    }
}
