/** The naming of cells by a file and by their labels, which scripts and experiments share. */
@NullMarked
package org.holostim.controller.internal.labels;

import org.jspecify.annotations.NullMarked;
