/** Turns each cell's own times into a sequence of holograms. */
@NullMarked
package org.holostim.controller.internal.spikes;

import org.jspecify.annotations.NullMarked;
