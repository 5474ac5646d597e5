/** Point-cloud holograms: each algorithm is written once, over a kernel. */
@NullMarked
package org.holostim.controller.hologram;

import org.jspecify.annotations.NullMarked;
