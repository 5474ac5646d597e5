/** Spiking cells with a calcium indicator and an opsin, and how two-photon light reaches them. */
@NullMarked
package org.holostim.sim.tissue;

import org.jspecify.annotations.NullMarked;
