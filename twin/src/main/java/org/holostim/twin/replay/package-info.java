/** Runs a journal or a script through the controller's own core, on virtual time and simulated devices. */
@NullMarked
package org.holostim.twin.replay;

import org.jspecify.annotations.NullMarked;
