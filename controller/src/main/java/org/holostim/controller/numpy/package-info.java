/** NumPy's files, read as data. Nothing that a pickle names is ever loaded or called. */
@NullMarked
package org.holostim.controller.numpy;

import org.jspecify.annotations.NullMarked;
