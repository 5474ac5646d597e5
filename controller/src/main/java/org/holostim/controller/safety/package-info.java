/** The limits on light, and the one switch through which all of it passes. */
@NullMarked
package org.holostim.controller.safety;

import org.jspecify.annotations.NullMarked;
