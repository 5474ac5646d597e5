/** What joins an SLM's driver to the board whose line steps it. */
@NullMarked
package org.holostim.drivers.internal.flip;

import org.jspecify.annotations.NullMarked;
