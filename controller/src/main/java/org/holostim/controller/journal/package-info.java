/** The record of every command, plan and outcome, as checksummed JSON Lines. docs/journal.md gives the format. */
@NullMarked
package org.holostim.controller.journal;

import org.jspecify.annotations.NullMarked;
