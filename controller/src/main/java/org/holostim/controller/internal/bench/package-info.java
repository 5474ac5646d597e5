/** Benchmarks of the safety gate and of going dark. */
@NullMarked
package org.holostim.controller.internal.bench;

import org.jspecify.annotations.NullMarked;
