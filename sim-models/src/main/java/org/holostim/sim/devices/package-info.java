/** Simulated devices. They see only what hardware would: grey levels, voltage samples and digital lines. */
@NullMarked
package org.holostim.sim.devices;

import org.jspecify.annotations.NullMarked;
