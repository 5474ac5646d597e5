/** Strict reading of JSON-shaped input, with errors that name the field. */
@NullMarked
package org.holostim.controller.json;

import org.jspecify.annotations.NullMarked;
