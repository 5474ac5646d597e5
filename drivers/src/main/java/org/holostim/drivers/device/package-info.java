/** One narrow interface a device. Simulated and real devices implement the same ones. */
@NullMarked
package org.holostim.drivers.device;

import org.jspecify.annotations.NullMarked;
