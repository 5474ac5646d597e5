/** The planning of a compute device's work, which needs no SDK. */
@NullMarked
package org.holostim.controller.internal.device;

import org.jspecify.annotations.NullMarked;
