/** What lets an interrupted script go on at its next trial, and never repeat one. */
@NullMarked
package org.holostim.controller.internal.resume;

import org.jspecify.annotations.NullMarked;
