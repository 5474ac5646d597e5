/** The AD9959 as its pins drive it, and the four acousto-optic cells behind it. */
@NullMarked
package org.holostim.sim.aod;

import org.jspecify.annotations.NullMarked;
