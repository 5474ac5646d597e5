/** Meadowlark's PCIe SLMs, through the Blink C wrapper. */
@NullMarked
package org.holostim.drivers.meadowlark;

import org.jspecify.annotations.NullMarked;
