/** What the controller believes about the scan mirrors, and the voltages that make them follow a path. */
@NullMarked
package org.holostim.controller.galvo;

import org.jspecify.annotations.NullMarked;
