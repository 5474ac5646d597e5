/** What the controller asks of the system's scheduler. */
@NullMarked
package org.holostim.controller.internal.scheduling;

import org.jspecify.annotations.NullMarked;
