/** The writing of NumPy's files. */
@NullMarked
package org.holostim.controller.internal.npy;

import org.jspecify.annotations.NullMarked;
