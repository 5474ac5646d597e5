/** Puts a rig together from real and simulated devices. */
@NullMarked
package org.holostim.drivers.hardware;

import org.jspecify.annotations.NullMarked;
