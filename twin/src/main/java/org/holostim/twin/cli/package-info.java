/** The twin's command line. */
@NullMarked
package org.holostim.twin.cli;

import org.jspecify.annotations.NullMarked;
