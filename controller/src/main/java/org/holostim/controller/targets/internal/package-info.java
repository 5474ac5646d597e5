/** Parts of the readers of targets that are no promise to other code. */
@NullMarked
package org.holostim.controller.targets.internal;

import org.jspecify.annotations.NullMarked;
