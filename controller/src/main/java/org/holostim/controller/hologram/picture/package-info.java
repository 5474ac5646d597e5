/** Holograms of extended light, by alternating projections between the SLM and its far field. */
@NullMarked
package org.holostim.controller.hologram.picture;

import org.jspecify.annotations.NullMarked;
