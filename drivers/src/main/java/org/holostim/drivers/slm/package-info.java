/** What every real SLM needs: its calibration, and frames in native memory. */
@NullMarked
package org.holostim.drivers.slm;

import org.jspecify.annotations.NullMarked;
