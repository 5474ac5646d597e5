/** Which devices are real, and where they are connected. */
@NullMarked
package org.holostim.drivers.wiring;

import org.jspecify.annotations.NullMarked;
