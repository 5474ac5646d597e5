package org.holostim.controller.scan;

import java.util.Locale;

/** The planners. */
public enum Method {
    /** Whichever of the others gives the highest rate. */
    AUTO,
    /** The adaptive spiral scanning of Schuck et al. */
    SSA,
    TOUR,
    RASTER;

    public String spelling() {
        return name().toLowerCase(Locale.ROOT);
    }
}
