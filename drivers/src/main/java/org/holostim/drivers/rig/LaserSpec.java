package org.holostim.drivers.rig;

/**
 * A laser behind a Pockels cell and a shutter.
 *
 * @param maxPowerMw what the modulator passes at {@code halfWaveVolts}; it passes nothing at 0 V
 * @param sampleRateHz the clock on which the modulator's waveforms play
 * @param shutterOpenMs from the order to open until the beam is clear
 */
public record LaserSpec(double maxPowerMw, double halfWaveVolts, double sampleRateHz, double shutterOpenMs) {
    public LaserSpec {
        Ranges.require("laser.max_power_mw", maxPowerMw, 0.001, 1_000_000);
        Ranges.require("laser.half_wave_volts", halfWaveVolts, 0.01, 10);
        Ranges.require("laser.sample_rate_hz", sampleRateHz, 1000, 100_000_000);
        Ranges.require("laser.shutter_open_ms", shutterOpenMs, 0, 1000);
    }

    /** What the modulator passes. */
    public double powerMw(double volts) {
        double passed = StrictMath.sin(Math.PI / 2 * volts / halfWaveVolts);
        return maxPowerMw * passed * passed;
    }

    /** The inverse of {@link #powerMw}, up to {@link #maxPowerMw}. */
    public double volts(double powerMw) {
        return halfWaveVolts * 2 / Math.PI * StrictMath.asin(Math.sqrt(powerMw / maxPowerMw));
    }
}
