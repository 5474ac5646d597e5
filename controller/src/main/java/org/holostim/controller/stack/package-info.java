/** Masks and camera images in TIFF and PNG, plane by plane. */
@NullMarked
package org.holostim.controller.stack;

import org.jspecify.annotations.NullMarked;
