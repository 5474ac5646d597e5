/** What the twin tells a controller that plays a journal again. */
@NullMarked
package org.holostim.controller.internal.replay;

import org.jspecify.annotations.NullMarked;
