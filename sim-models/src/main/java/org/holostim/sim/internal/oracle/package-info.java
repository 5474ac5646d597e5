/** Measures simulated light against a rig's limits by brute force, with none of the geometry by which the controller judges it. */
@NullMarked
package org.holostim.sim.internal.oracle;

import org.jspecify.annotations.NullMarked;
