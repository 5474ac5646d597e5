/** Time, injected so that replay and tests need not wait for it. */
@NullMarked
package org.holostim.drivers.clock;

import org.jspecify.annotations.NullMarked;
