/** Scripts of commands, as people write them. */
@NullMarked
package org.holostim.controller.script;

import org.jspecify.annotations.NullMarked;
