/** Scalar diffraction from the SLM's grey levels to the sample. It shares no code with the solver, and never sees a target. */
@NullMarked
package org.holostim.sim.optics;

import org.jspecify.annotations.NullMarked;
