/** When the shutter is open in a step, for the gate that judges the leak and the loop that moves the blade. */
@NullMarked
package org.holostim.controller.internal.shutter;

import org.jspecify.annotations.NullMarked;
