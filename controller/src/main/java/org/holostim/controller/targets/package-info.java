/** Targets from the files that labs have: tables, Suite2p's and ImageJ's regions, and masks. */
@NullMarked
package org.holostim.controller.targets;

import org.jspecify.annotations.NullMarked;
