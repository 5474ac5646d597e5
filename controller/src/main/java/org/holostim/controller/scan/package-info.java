/** Periodic galvo paths that cross every cell: a raster, adaptive spiral scanning, and a tour that knows the mirrors' inertia. */
@NullMarked
package org.holostim.controller.scan;

import org.jspecify.annotations.NullMarked;
