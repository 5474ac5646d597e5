/** The GPU back end. {@code Load}, {@code Steer}, {@code Sweep}, {@code Gather} and {@code Judge} are kernels, which TornadoVM compiles for the device; the rest runs on the host. <p>A kernel must touch local memory in its own method only. TornadoVM 5.2 takes a local array that is passed on for a heap array, and indexes it by bytes. It does not zero a private array either. */
@NullMarked
package org.holostim.controller.hologram.tornado;

import org.jspecify.annotations.NullMarked;
