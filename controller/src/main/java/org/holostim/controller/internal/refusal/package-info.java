/** Refusals that name the targets at fault as their user gave them. */
@NullMarked
package org.holostim.controller.internal.refusal;

import org.jspecify.annotations.NullMarked;
