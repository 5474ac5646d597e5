/** Turns an experiment's file into a script that the rig will take, and into tables of its trials and groups. */
@NullMarked
package org.holostim.controller.internal.design;

import org.jspecify.annotations.NullMarked;
