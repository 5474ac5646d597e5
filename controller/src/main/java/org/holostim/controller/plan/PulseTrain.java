package org.holostim.controller.plan;

import java.util.List;
import org.holostim.controller.protocol.Step;

/**
 * Flashes of equal length, in whole samples of the modulator's clock. A pulse is one flash, or with the galvos a round of
 * visits. Times count from the first onset.
 */
public record PulseTrain(double sampleRateHz, long litSamples, double periodSamples, int pulses, List<Visit> visits) {
    /**
     * One flash of a pulse.
     *
     * @param weight its power over the brightest flash's
     */
    public record Visit(long startSample, double weight) {}

    public static final List<Visit> ONE_FLASH = List.of(new Visit(0, 1));

    public PulseTrain {
        visits = List.copyOf(visits);
    }

    public static PulseTrain of(Step step, double sampleRateHz) {
        double perMs = sampleRateHz / 1000;
        // Rounded down, so that the clock never adds to the energy that was asked for.
        long lit = (long) (step.durationMs() * perMs + 1e-6);
        return new PulseTrain(
                sampleRateHz, lit, Math.max((double) lit, step.periodMs() * perMs), step.repeats(), ONE_FLASH);
    }

    /** Each flash cut down to whole cycles. */
    PulseTrain inCycles(long cycleSamples) {
        return new PulseTrain(sampleRateHz, litSamples / cycleSamples * cycleSamples, periodSamples, pulses, visits);
    }

    PulseTrain with(List<Visit> others) {
        return new PulseTrain(sampleRateHz, litSamples, periodSamples, pulses, others);
    }

    public int flashes() {
        return pulses * visits.size();
    }

    /** Each pulse's onset is rounded by itself, so a rate that the clock does not divide does not drift. */
    public long onsetSample(int flash) {
        return Math.round(Math.floorDiv(flash, visits.size()) * periodSamples)
                + visits.get(flash % visits.size()).startSample();
    }

    public long onsetNanos(int flash) {
        return nanos(onsetSample(flash));
    }

    public double weight(int flash) {
        return visits.get(flash % visits.size()).weight();
    }

    public long flashNanos() {
        return nanos(litSamples);
    }

    public long spanSamples() {
        return onsetSample(flashes() - 1) + litSamples;
    }

    public long spanNanos() {
        return nanos(spanSamples());
    }

    public double litSeconds() {
        return flashes() * (double) litSamples / sampleRateHz;
    }

    /** Times the brightest flash's power, this is the energy. */
    public double weightedSeconds() {
        return litSeconds()
                * visits.stream().mapToDouble(Visit::weight).average().orElseThrow();
    }

    public long nanos(long samples) {
        return Math.round(samples * 1e9 / sampleRateHz);
    }

    public long samplesCovering(long nanos) {
        return (long) Math.ceil(nanos * sampleRateHz / 1e9);
    }
}
