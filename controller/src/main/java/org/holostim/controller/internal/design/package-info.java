/** From a short description of an experiment to a script that the rig will take, and its tables. */
@NullMarked
package org.holostim.controller.internal.design;

import org.jspecify.annotations.NullMarked;
