package org.holostim.sim.aod;

import org.holostim.drivers.rig.SamplePoint;

/**
 * Light that left the AODs for a short time.
 *
 * @param firstSample of the pins
 * @param at where the optics send it, before the galvos; meaningless for stray light
 * @param share of the light that entered the cells, on average
 */
public record Glint(long firstSample, int samples, Kind kind, SamplePoint at, double share) {
    /** What the light does. */
    public enum Kind {
        FOCUS,
        /** A steady second focus, from rays that meet different ramps in an axis's two cells. */
        GHOST,
        /** It enters the sample, but forms no focus. */
        STRAY
    }
}
