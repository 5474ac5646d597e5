/** The rules of time between steps, which the planner, the gate and the run loop must share. */
@NullMarked
package org.holostim.controller.internal.timing;

import org.jspecify.annotations.NullMarked;
