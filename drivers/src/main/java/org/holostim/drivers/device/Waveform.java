package org.holostim.drivers.device;

import java.util.List;

/**
 * Voltage samples, stored as runs of equal ones. A stopped output holds its last sample, so a waveform that does not
 * end at 0 V cannot be built.
 */
public record Waveform(double sampleRateHz, List<Run> runs) {
    /** One voltage, held for a number of samples. */
    public record Run(double volts, long samples) {
        public Run {
            if (!Double.isFinite(volts) || samples < 1) {
                throw new IllegalArgumentException("cannot hold " + volts + " V for " + samples + " samples");
            }
        }
    }

    public Waveform {
        runs = List.copyOf(runs);
        if (!(sampleRateHz > 0) || runs.isEmpty() || runs.getLast().volts() != 0) {
            throw new IllegalArgumentException("a waveform needs a sample rate, and must end at 0 V");
        }
    }

    /** When sample number {@code sample} begins, from the start of the waveform. */
    public long nanosAt(long sample) {
        return Math.round(sample * 1e9 / sampleRateHz);
    }

    public long durationNanos() {
        return nanosAt(runs.stream().mapToLong(Run::samples).sum());
    }
}
