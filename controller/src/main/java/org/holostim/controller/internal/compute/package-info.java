/** What a GPU back end offers to the start-up code. It is found at run time, since it is compiled only where its SDK is. */
@NullMarked
package org.holostim.controller.internal.compute;

import org.jspecify.annotations.NullMarked;
