package org.holostim.drivers.rig;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * A laser behind a Pockels cell and a shutter.
 *
 * @param maxPowerMw what the modulator passes at {@code halfWaveVolts}; it is darkest at 0 V
 * @param sampleRateHz the clock on which the modulator's waveforms play
 * @param shutterOpenMs from the order to open until the beam is clear
 * @param measured milliwatts by volts, from 0 V to the peak, in place of the ideal sin² curve
 */
public record LaserSpec(
        double maxPowerMw, double halfWaveVolts, double sampleRateHz, double shutterOpenMs, Optional<Curve> measured) {
    public LaserSpec {
        Ranges.require("laser.max_power_mw", maxPowerMw, 0.001, 1_000_000);
        Ranges.require("laser.half_wave_volts", halfWaveVolts, 0.01, 10);
        Ranges.require("laser.sample_rate_hz", sampleRateHz, 1000, 100_000_000);
        Ranges.require("laser.shutter_open_ms", shutterOpenMs, 0, 1000);
    }

    /** An ideal one. */
    public LaserSpec(double maxPowerMw, double halfWaveVolts, double sampleRateHz, double shutterOpenMs) {
        this(maxPowerMw, halfWaveVolts, sampleRateHz, shutterOpenMs, Optional.empty());
    }

    /** Takes a meter's readings up to the brightest, past which a Pockels cell dims again. */
    public static LaserSpec of(Curve table, double sampleRateHz, double shutterOpenMs) {
        List<Curve.Point> points = table.points();
        Curve.Point peak = Collections.max(points, Comparator.comparingDouble(Curve.Point::y));
        List<Curve.Point> rising = points.subList(0, points.indexOf(peak) + 1);
        if (points.getFirst().x() != 0 || points.getFirst().y() < 0) {
            throw new IllegalArgumentException("laser.power_table must begin at 0 V, with 0 mW or more");
        }
        for (int i = 1; i < Math.max(2, rising.size()); i++) {
            if (points.get(i).y() < points.get(i - 1).y() || rising.size() == 1) {
                throw new IllegalArgumentException("laser.power_table must not fall before its peak, and does at row "
                        + (i + 1) + "; set the modulator's bias so that it is darkest at 0 V");
            }
        }
        Ranges.require("the volts of the peak in laser.power_table", peak.x(), 0.01, 10);
        return new LaserSpec(peak.y(), peak.x(), sampleRateHz, shutterOpenMs, Optional.of(new Curve(rising)));
    }

    /** What the modulator passes. */
    public double powerMw(double volts) {
        if (measured.isPresent()) {
            return measured.get().at(volts);
        }
        double passed = StrictMath.sin(Math.PI / 2 * volts / halfWaveVolts);
        return maxPowerMw * passed * passed;
    }

    /** The inverse of {@link #powerMw}, up to {@link #maxPowerMw}. */
    public double volts(double powerMw) {
        if (measured.isEmpty()) {
            return halfWaveVolts * 2 / Math.PI * StrictMath.asin(Math.sqrt(powerMw / maxPowerMw));
        }
        List<Curve.Point> points = measured.get().points();
        int above = 1;
        while (above < points.size() - 1 && points.get(above).y() < powerMw) {
            above++;
        }
        Curve.Point from = points.get(above - 1);
        Curve.Point to = points.get(above);
        return powerMw <= from.y()
                ? from.x()
                : from.x() + (to.x() - from.x()) * Math.min(1, (powerMw - from.y()) / (to.y() - from.y()));
    }
}
