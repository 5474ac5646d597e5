/** Random sessions with injected faults, whose light an oracle measures. The safety property test and {@code bench faults} both run them. */
@NullMarked
package org.holostim.controller.internal.faults;

import org.jspecify.annotations.NullMarked;
