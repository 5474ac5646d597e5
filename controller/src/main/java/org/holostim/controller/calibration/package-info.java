/** Fits what was asked for to what was measured. Anything that cannot be fitted is an IllegalArgumentException that says why. */
@NullMarked
package org.holostim.controller.calibration;

import org.jspecify.annotations.NullMarked;
