/** National Instruments boards, through the NI-DAQmx C library. */
@NullMarked
package org.holostim.drivers.daqmx;

import org.jspecify.annotations.NullMarked;
