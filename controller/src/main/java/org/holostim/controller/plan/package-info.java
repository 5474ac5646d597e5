/** From a command and its holograms to an immutable plan of frames and waveforms. */
@NullMarked
package org.holostim.controller.plan;

import org.jspecify.annotations.NullMarked;
