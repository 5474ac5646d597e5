/** What the report and the viewer both draw: charts as data, the colour map, and numbers as text. */
@NullMarked
package org.holostim.twin.chart;

import org.jspecify.annotations.NullMarked;
