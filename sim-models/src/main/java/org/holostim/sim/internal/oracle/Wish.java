package org.holostim.sim.internal.oracle;

import java.util.List;
import org.holostim.drivers.rig.SamplePoint;

/**
 * What a client asked of one step. The oracle takes it only as a guide to where to look.
 *
 * @param carried whether the galvos carry one focus from target to target
 * @param swept whether they move the light along a spiral
 * @param isOneDisc whether a single disc is all that was asked for
 */
public record Wish(String command, boolean carried, boolean swept, boolean isOneDisc, List<Place> places) {
    /**
     * A target in the image, after any transform.
     *
     * @param reachUm how far its shape extends from there, or 0 for a point
     */
    public record Place(SamplePoint at, double mw, double reachUm) {}
}
