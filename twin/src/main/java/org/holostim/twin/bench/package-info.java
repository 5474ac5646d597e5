/** Long sessions, and how fast the twin gets through them. */
@NullMarked
package org.holostim.twin.bench;

import org.jspecify.annotations.NullMarked;
