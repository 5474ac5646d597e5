/**
 * Pickles, MATLAB, HDF5 and XML files, read within limits. Anything wrong with a file is an IllegalArgumentException whose
 * message follows the file's name.
 */
@NullMarked
package org.holostim.controller.formats.internal;

import org.jspecify.annotations.NullMarked;
