/** Failures that are the user's to mend. */
@NullMarked
package org.holostim.controller.problem;

import org.jspecify.annotations.NullMarked;
