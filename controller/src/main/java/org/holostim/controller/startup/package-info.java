/** Puts a controller together. Only this package names a device's or a kernel's implementation. */
@NullMarked
package org.holostim.controller.startup;

import org.jspecify.annotations.NullMarked;
