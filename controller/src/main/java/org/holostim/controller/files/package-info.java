/** Users' files: rigs, targets, scripts and frames. */
@NullMarked
package org.holostim.controller.files;

import org.jspecify.annotations.NullMarked;
