/** How the twin judges a sequence's times, and what it takes a computer to need. */
@NullMarked
package org.holostim.twin.internal.timing;

import org.jspecify.annotations.NullMarked;
