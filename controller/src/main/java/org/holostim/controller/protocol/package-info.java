/** The messages on the wire: commands, refusals and topics. */
@NullMarked
package org.holostim.controller.protocol;

import org.jspecify.annotations.NullMarked;
