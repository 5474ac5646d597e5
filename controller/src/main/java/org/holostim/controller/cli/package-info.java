/** The controller's command line. */
@NullMarked
package org.holostim.controller.cli;

import org.jspecify.annotations.NullMarked;
