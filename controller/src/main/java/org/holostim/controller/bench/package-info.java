/** The benchmarks behind {@code holostim bench}. They measure and print; they never fail a build. */
@NullMarked
package org.holostim.controller.bench;

import org.jspecify.annotations.NullMarked;
