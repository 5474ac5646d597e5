/** Targets that have an extent: discs and pictures. */
@NullMarked
package org.holostim.controller.shape;

import org.jspecify.annotations.NullMarked;
