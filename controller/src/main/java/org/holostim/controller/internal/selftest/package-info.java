/** The check of the self-test that needs a second process. */
@NullMarked
package org.holostim.controller.internal.selftest;

import org.jspecify.annotations.NullMarked;
