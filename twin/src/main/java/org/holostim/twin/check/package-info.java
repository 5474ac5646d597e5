/** Compares the light that the simulated devices delivered with what was asked for. */
@NullMarked
package org.holostim.twin.check;

import org.jspecify.annotations.NullMarked;
