package org.holostim.sim.aod;

import java.util.Arrays;

/**
 * One of the AD9959's outputs: its lower word plus an accumulator, which the profile pin runs up and down between the two
 * ends. Times are in samples of the pins, and may fall between them.
 */
public final class DdsChannel {
    private static final int CFR = 3;
    private static final int CFTW0 = 4;
    private static final int ACR = 6;
    private static final int LSRR = 7;
    private static final int RDW = 8;
    private static final int FDW = 9;
    private static final int CW1 = 10;
    private static final double WORDS = 0x1p32;

    private final long[] buffered = new long[25];
    private final long[] active = new long[buffered.length];
    private double clockMhz;
    private double sampleUs = 1;
    private double from;
    private double span;
    private double perSample;
    private double since;
    private double until;
    private double rampStart;
    private double rampPeriod;

    void reset() {
        Arrays.fill(buffered, 0);
        buffered[CFR] = 0x000302;
        System.arraycopy(buffered, 0, active, 0, active.length);
        run(0, 0, 0);
    }

    void buffer(int address, long value) {
        buffered[address] = value;
    }

    private boolean control(int bit) {
        return (active[CFR] >> bit & 1) != 0;
    }

    private boolean sweeps() {
        return control(14) && active[CFR] >> 22 == 2;
    }

    private boolean dwells() {
        return !control(15);
    }

    void update(double newClockMhz, double newSampleUs, boolean pinHigh, long sample) {
        double accumulated = accumulator((double) sample);
        System.arraycopy(buffered, 0, active, 0, active.length);
        clockMhz = newClockMhz;
        sampleUs = newSampleUs;
        span = sweeps() ? (double) Math.max(0, active[CW1] - active[CFTW0]) : 0;
        rampStart = Double.NEGATIVE_INFINITY;
        rampPeriod = Double.POSITIVE_INFINITY;
        run(control(4) ? 0 : Math.min(accumulated, span), sweeps() && dwells() ? rate(pinHigh) : 0, sample);
    }

    void profilePin(boolean high, long sample) {
        // Without dwell, only a rising edge counts, and the climb goes on when the pin drops.
        if (sweeps() && (dwells() || high)) {
            run(accumulator((double) sample), rate(high), sample);
            if (until - since > 1) {
                rampPeriod = sample - rampStart;
                rampStart = (double) sample;
            }
        }
    }

    private double rate(boolean rising) {
        long cycles = rising ? active[LSRR] & 0xFF : active[LSRR] >> 8;
        double stepsPerSample = sampleUs * clockMhz / 4 / (cycles == 0 ? 256 : cycles);
        return stepsPerSample * (rising ? active[RDW] : -active[FDW]);
    }

    private void run(double accumulated, double wordsPerSample, long sample) {
        from = accumulated;
        perSample = wordsPerSample;
        since = (double) sample;
        until = perSample == 0 ? since : since + (perSample > 0 ? span - from : -from) / perSample;
    }

    private double accumulator(double sample) {
        if (sample < until || perSample == 0) {
            return from + perSample * (sample - since);
        }
        return perSample > 0 && dwells() ? span : 0;
    }

    /** A word past half the clock comes out as its mirror image. */
    public double mhz(double sample) {
        double word = active[CFTW0] + accumulator(sample);
        return Math.min(word, WORDS - word) * clockMhz / WORDS;
    }

    public double chirpMhzPerUs(double sample) {
        double sign = active[CFTW0] + accumulator(sample) > WORDS / 2 ? -1 : 1;
        return sample < until ? sign * perSample / sampleUs * clockMhz / WORDS : 0;
    }

    /** From 0 to 1. */
    public double amplitude() {
        return (active[ACR] & 1 << 12) == 0 ? 1 : (active[ACR] & 0x3FF) / 1024.0;
    }

    /** Whether a ramp has ended within so many microseconds, and no other has begun. */
    boolean isBetweenRamps(double sample, double withinUs) {
        return sample >= until && rampStart > Double.NEGATIVE_INFINITY && (sample - until) * sampleUs < withinUs;
    }

    /** From the start of the ramp before to that of the latest; infinite until there were two since the update. */
    public double rampPeriodUs() {
        return rampPeriod * sampleUs;
    }
}
