package org.holostim.sim.optics;

import org.holostim.drivers.rig.SamplePoint;

/**
 * A peak of intensity.
 *
 * @param share the power of a perfect focus with the same peak, over the laser's power
 */
public record Focus(SamplePoint at, double share) {}
