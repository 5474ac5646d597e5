/** What the launchers and the build run before the controller itself. It uses no library, so it starts at once. */
@NullMarked
package org.holostim.controller.internal.launch;

import org.jspecify.annotations.NullMarked;
