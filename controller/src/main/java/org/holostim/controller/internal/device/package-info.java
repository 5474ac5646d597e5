/** What surrounds a compute device and needs no SDK: what it offers, and the arithmetic that plans its work. */
@NullMarked
package org.holostim.controller.internal.device;

import org.jspecify.annotations.NullMarked;
