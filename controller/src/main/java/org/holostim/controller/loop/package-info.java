/** The run loop. One thread decides, from journalled inputs and an injected clock, so the twin can run the same code on virtual time. */
@NullMarked
package org.holostim.controller.loop;

import org.jspecify.annotations.NullMarked;
