/** The replay's report, as one self-contained web page and as JSON. */
@NullMarked
package org.holostim.twin.report;

import org.jspecify.annotations.NullMarked;
