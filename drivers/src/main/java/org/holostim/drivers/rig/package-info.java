/** The description of a rig: what the controller believes about it, and how a simulated one may differ. */
@NullMarked
package org.holostim.drivers.rig;

import org.jspecify.annotations.NullMarked;
