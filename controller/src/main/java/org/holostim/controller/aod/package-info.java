/** From points in the sample to the chirps of four acousto-optic cells. */
@NullMarked
package org.holostim.controller.aod;

import org.jspecify.annotations.NullMarked;
