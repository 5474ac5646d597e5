/** Tables, as people, spreadsheets and JSON libraries save them. */
@NullMarked
package org.holostim.controller.sheet;

import org.jspecify.annotations.NullMarked;
