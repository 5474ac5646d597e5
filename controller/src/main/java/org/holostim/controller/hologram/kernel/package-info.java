/** The two sums that every point-cloud algorithm is made of, and their plain reference implementation. */
@NullMarked
package org.holostim.controller.hologram.kernel;

import org.jspecify.annotations.NullMarked;
