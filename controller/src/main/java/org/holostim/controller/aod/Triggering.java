package org.holostim.controller.aod;

import java.util.Locale;

/** How a dwell is filled, after section 3.1 of Ricci et al. 2022. */
public enum Triggering {
    /** With short ramps, repeated, that keep to the efficient window as far as the access time allows. */
    MULTI,
    /** With one long ramp. */
    SINGLE,
    /** With one long ramp, at an amplitude that brings every point down to the list's weakest. */
    FLAT;

    public String spelling() {
        return name().toLowerCase(Locale.ROOT);
    }
}
