package org.holostim.controller.journal;

import java.util.Locale;

/** The kinds of record. */
public enum Kind {
    HEADER,
    COMMAND,
    SOLVED,
    SHOWN,
    PLAN,
    SECURED,
    READING,
    STIMULUS,
    HALT,
    REPLY,
    CHECKED;

    public String spelling() {
        return name().toLowerCase(Locale.ROOT);
    }
}
