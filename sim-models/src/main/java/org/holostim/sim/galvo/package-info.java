/** The scan mirrors' dynamics. */
@NullMarked
package org.holostim.sim.galvo;

import org.jspecify.annotations.NullMarked;
