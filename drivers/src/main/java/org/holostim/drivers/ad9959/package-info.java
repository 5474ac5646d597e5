/** The AD9959's registers, and the waveform on its pins that plays a list of points. Facts are from its data sheet, revision B. */
@NullMarked
package org.holostim.drivers.ad9959;

import org.jspecify.annotations.NullMarked;
