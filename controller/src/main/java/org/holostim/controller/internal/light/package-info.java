/** The one description of a step's light, which every engine declares and the gate reads, and its geometry. */
@NullMarked
package org.holostim.controller.internal.light;

import org.jspecify.annotations.NullMarked;
