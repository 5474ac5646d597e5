/** Any SLM that the computer sees as a screen, through GLFW and OpenGL. */
@NullMarked
package org.holostim.drivers.monitor;

import org.jspecify.annotations.NullMarked;
