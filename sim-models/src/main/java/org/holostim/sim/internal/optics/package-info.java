/** What the models of the light and of the tissue share. */
@NullMarked
package org.holostim.sim.internal.optics;

import org.jspecify.annotations.NullMarked;
