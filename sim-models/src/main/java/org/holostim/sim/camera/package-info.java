/** A camera on a focus drive, which images a thin fluorescent film. */
@NullMarked
package org.holostim.sim.camera;

import org.jspecify.annotations.NullMarked;
