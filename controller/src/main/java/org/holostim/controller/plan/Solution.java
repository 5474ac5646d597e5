package org.holostim.controller.plan;

import org.holostim.controller.hologram.Hologram;
import org.holostim.controller.protocol.Foci;

/**
 * A solved hologram.
 *
 * @param foci what the solver was given
 * @param checksum of the frame, by which a redrawn one is known to be the same
 */
public record Solution(Foci foci, Hologram hologram, String checksum) {}
