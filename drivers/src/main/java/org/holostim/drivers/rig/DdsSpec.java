package org.holostim.drivers.rig;

/**
 * The AD9959 that drives the AODs, played from clocked digital lines.
 *
 * @param guardNs how long before the next trigger each ramp ends
 */
public record DdsSpec(
        double referenceMhz, int pllFactor, double sampleRateHz, FallingRamp fallingRamp, double guardNs) {
    /** The chip sweeps only upwards by itself. */
    public enum FallingRamp {
        /** Tuning words above half the clock, where a rising word is a falling frequency. */
        MIRRORED,
        /** A jump to the top that takes one step, and then the chip's own way back down. */
        HIDDEN_RISE
    }

    public DdsSpec {
        Ranges.require("dds.reference_mhz", referenceMhz, 1, 500);
        if (pllFactor != 1) {
            Ranges.require("dds.pll_factor, unless it is 1,", pllFactor, 4, 20);
            double mhz = referenceMhz * pllFactor;
            if (!(mhz >= 100 && mhz <= 160) && !(mhz >= 255 && mhz <= 500)) {
                throw new IllegalArgumentException(
                        "dds.reference_mhz times pll_factor must be from 100 to 160 or from 255 to 500, got " + mhz);
            }
        }
        // IO_UPDATE lasts one sample, and must outlast a cycle of SYNC_CLK.
        Ranges.require("dds.sample_rate_hz", sampleRateHz, 100_000, Math.floor(referenceMhz * pllFactor * 1e6 / 5));
    }

    public double clockMhz() {
        return referenceMhz * pllFactor;
    }
}
