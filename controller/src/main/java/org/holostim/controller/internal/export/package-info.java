/** A journal as an NWB file, a table of trials, and the frames that light has spoilt. */
@NullMarked
package org.holostim.controller.internal.export;

import org.jspecify.annotations.NullMarked;
