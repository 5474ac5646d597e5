/** The controller's own model of the SLM's pixels, which the solver and the planner share. */
@NullMarked
package org.holostim.controller.internal.optics;

import org.jspecify.annotations.NullMarked;
