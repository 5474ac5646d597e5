/** The tuned CPU kernel, on the Vector API. Methods here take arrays and never vectors, because a vector that crosses a call the JIT does not inline is allocated on the heap. docs/algorithms.md explains the method. */
@NullMarked
package org.holostim.controller.hologram.vector;

import org.jspecify.annotations.NullMarked;
