/** The size of a focus, and the points that lie too close to have one each. */
@NullMarked
package org.holostim.controller.internal.focus;

import org.jspecify.annotations.NullMarked;
