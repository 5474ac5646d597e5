/** A session on a timeline, from a journal, a script or a live controller, in which any stimulus can be found at once. */
@NullMarked
package org.holostim.twin.session;

import org.jspecify.annotations.NullMarked;
