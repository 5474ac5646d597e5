/** The hardware-in-the-loop check, which is the same on real, mixed and simulated rigs. */
@NullMarked
package org.holostim.controller.selftest;

import org.jspecify.annotations.NullMarked;
