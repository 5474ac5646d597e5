/** The viewer: the only package that uses JavaFX. All but the physics runs on JavaFX's thread. */
@NullMarked
package org.holostim.twin.view;

import org.jspecify.annotations.NullMarked;
