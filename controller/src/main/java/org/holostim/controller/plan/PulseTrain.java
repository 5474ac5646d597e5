package org.holostim.controller.plan;

import java.util.ArrayList;
import java.util.List;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.device.Waveform;

/** Equal pulses, in whole samples of the modulator's clock. Times count from the first onset. */
public record PulseTrain(double sampleRateHz, long litSamples, double periodSamples, int pulses) {
    public static PulseTrain of(Step step, double sampleRateHz) {
        double perMs = sampleRateHz / 1000;
        // Rounded down, so that the clock never adds to the energy that was asked for.
        long lit = (long) (step.durationMs() * perMs + 1e-6);
        return new PulseTrain(sampleRateHz, lit, Math.max((double) lit, step.periodMs() * perMs), step.repeats());
    }

    /** Each onset is rounded by itself, so a rate that the clock does not divide does not drift. */
    private long onsetSample(int pulse) {
        return Math.round(pulse * periodSamples);
    }

    public long onsetNanos(int pulse) {
        return nanos(onsetSample(pulse));
    }

    public long pulseNanos() {
        return nanos(litSamples);
    }

    public long spanNanos() {
        return nanos(onsetSample(pulses - 1) + litSamples);
    }

    public double litSeconds() {
        return pulses * (double) litSamples / sampleRateHz;
    }

    public long nanos(long samples) {
        return Math.round(samples * 1e9 / sampleRateHz);
    }

    public long samplesCovering(long nanos) {
        return (long) Math.ceil(nanos * sampleRateHz / 1e9);
    }

    public Waveform waveform(long darkLeadSamples, double volts) {
        List<Waveform.Run> runs = new ArrayList<>();
        long end = -darkLeadSamples;
        for (int pulse = 0; pulse < pulses; pulse++) {
            if (onsetSample(pulse) > end) {
                runs.add(new Waveform.Run(0, onsetSample(pulse) - end));
            }
            runs.add(new Waveform.Run(volts, litSamples));
            end = onsetSample(pulse) + litSamples;
        }
        runs.add(new Waveform.Run(0, 1));
        return new Waveform(sampleRateHz, runs);
    }
}
