/** Plain text for the terminal. */
@NullMarked
package org.holostim.controller.text;

import org.jspecify.annotations.NullMarked;
