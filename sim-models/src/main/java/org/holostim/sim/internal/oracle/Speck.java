package org.holostim.sim.internal.oracle;

import org.holostim.drivers.rig.SamplePoint;

/**
 * Light at one place, for each milliwatt from the laser.
 *
 * @param source what it is part of, which a keep-out volume sums it with
 * @param breach what it would be to find it in such a volume
 * @param sharp whether it is a focus, and not a grain of a shape, whose edge is blurred
 */
record Speck(int source, Breach breach, boolean sharp, SamplePoint at, double share) {}
