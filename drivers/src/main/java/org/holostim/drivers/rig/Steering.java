package org.holostim.drivers.rig;

import java.util.Locale;

/** The three ways to put light somewhere, each of which has its own calibration. Scans are by {@link #GALVO}. */
public enum Steering {
    SLM,
    GALVO,
    AOD;

    public String spelling() {
        return name().toLowerCase(Locale.ROOT);
    }
}
