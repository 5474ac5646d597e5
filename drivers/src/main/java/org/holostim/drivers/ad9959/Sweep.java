package org.holostim.drivers.ad9959;

import org.holostim.drivers.rig.DdsSpec;

/**
 * One channel's ramp, in the chip's own units, so its frequencies are those that the chip will really make. It steps at
 * every cycle of SYNC_CLK, which is a quarter of the clock.
 *
 * @param lowWord the tuning word of its lower end
 * @param stepWord 0 for a steady tone
 */
public record Sweep(long lowWord, long stepWord, int steps, boolean falling) {
    static final double WORDS = 0x1p32;

    /** The nearest that the chip can make. Equal chirps and times give equal steps, so two channels keep their distance. */
    public static Sweep about(double centreMhz, double chirpMhzPerUs, double us, DdsSpec dds) {
        long stepWord = Math.round(Math.abs(chirpMhzPerUs) * stepUs(dds) * WORDS / dds.clockMhz());
        int steps = stepWord == 0 ? 0 : (int) (us / stepUs(dds) + 1e-9);
        long lowWord = Math.round(centreMhz * WORDS / dds.clockMhz()) - stepWord * steps / 2;
        return new Sweep(lowWord, stepWord, steps, stepWord > 0 && chirpMhzPerUs < 0);
    }

    private static double stepUs(DdsSpec dds) {
        return 4 / dds.clockMhz();
    }

    long highWord() {
        return lowWord + stepWord * steps;
    }

    /** Whether all of it lies between 0 and half the clock. */
    public boolean isPossible() {
        return lowWord > 0 && highWord() < WORDS / 2;
    }

    public double startMhz(DdsSpec dds) {
        return (falling ? highWord() : lowWord) * dds.clockMhz() / WORDS;
    }

    public double endMhz(DdsSpec dds) {
        return (falling ? lowWord : highWord()) * dds.clockMhz() / WORDS;
    }

    public double chirpMhzPerUs(DdsSpec dds) {
        return (falling ? -stepWord : stepWord) * dds.clockMhz() / WORDS / stepUs(dds);
    }

    public double us(DdsSpec dds) {
        return steps * stepUs(dds);
    }
}
