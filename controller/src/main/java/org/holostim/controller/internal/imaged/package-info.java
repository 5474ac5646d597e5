/** The lab's own view of its cells, as a viewer needs it. */
@NullMarked
package org.holostim.controller.internal.imaged;

import org.jspecify.annotations.NullMarked;
