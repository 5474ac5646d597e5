package org.holostim.drivers.ad9959;

import java.util.Arrays;
import java.util.Locale;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.rig.DdsSpec;
import org.holostim.drivers.rig.DdsSpec.FallingRamp;

/**
 * Encodes the pins of one dwell at a time. IO_UPDATE rises at its first sample, the next point is shifted in behind that,
 * and the profile pins start each ramp. An update in mid-dwell would apply the next point half written.
 */
public final class Dwells {
    /** Two nibbles, each with the clock low and then high. */
    private static final int SAMPLES_PER_BYTE = 4;

    /** The update before the bytes, and a rest after them. */
    private static final int FRAMING_SAMPLES = 3;

    /** All lines between transfers. */
    static final int IDLE = Pins.CS | Pins.AOD_PATH;

    private static final double PLL_LOCK_SECONDS = 1e-3;

    final DdsSpec dds;
    final int samples;
    private final boolean withAmplitude;

    /** @throws IllegalArgumentException with the arithmetic, if a point cannot be loaded within a dwell */
    public Dwells(DdsSpec dds, double dwellUs, boolean withAmplitude) {
        this.dds = dds;
        this.withAmplitude = withAmplitude;
        double exact = dwellUs * dds.sampleRateHz() / 1e6;
        samples = (int) Math.round(exact);
        int bytes = Registers.bytesInPoint(dds.fallingRamp(), withAmplitude);
        int needed = bytes * SAMPLES_PER_BYTE + FRAMING_SAMPLES;
        if (needed > exact + 1e-6) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "dds.sample_rate_hz cannot load a point within aod.dwell_us: %d bytes x %d samples + %d = %d samples take %.2f µs at %.0f Hz, and the dwell is %.2f µs; it needs at least %.0f Hz",
                    bytes,
                    SAMPLES_PER_BYTE,
                    FRAMING_SAMPLES,
                    needed,
                    needed * 1e6 / dds.sampleRateHz(),
                    dds.sampleRateHz(),
                    dwellUs,
                    Math.ceil(needed * 1e6 / dwellUs)));
        }
        if (Math.abs(exact - samples) > 1e-6) {
            throw new IllegalArgumentException(
                    "aod.dwell_us must be a whole number of samples at dds.sample_rate_hz, and is " + exact);
        }
    }

    public int samples() {
        return samples;
    }

    /** The time from one trigger to the next, at its shortest: ramps that do not divide a dwell differ by a sample. */
    public double shortestRampUs(int triggers) {
        return Math.floorDiv(samples, triggers) * 1e6 / dds.sampleRateHz();
    }

    /** Fills the start of {@code into}. */
    void encode(DdsPoint now, DdsPoint next, short[] into) {
        int resting = 0;
        int running = 0;
        for (int channel = 0; channel < DdsPoint.CHANNELS; channel++) {
            Sweep sweep = now.channels().get(channel);
            if (sweep.falling() && dds.fallingRamp() == FallingRamp.HIDDEN_RISE) {
                resting |= Pins.P0 << channel;
            } else if (sweep.stepWord() > 0) {
                running |= Pins.P0 << channel;
            }
        }
        Arrays.fill(into, 0, samples, (short) IDLE);
        into[0] |= Pins.IO_UPDATE;
        shift(Registers.point(next, dds.fallingRamp(), withAmplitude), 4, into, FRAMING_SAMPLES - 1);
        for (int ramp = 0; ramp < now.triggers(); ramp++) {
            int first = ramp * samples / now.triggers();
            into[first] |= (short) resting;
            for (int i = first + 1; i < (ramp + 1) * samples / now.triggers(); i++) {
                into[i] |= (short) running;
            }
        }
    }

    /**
     * From any state to the first point, loaded and waiting for its update. It begins with a reset, because one stray clock
     * edge puts the four-bit port out of step for good.
     */
    short[] preamble(DdsPoint first) {
        byte[] mode = Registers.enterFourBitMode();
        byte[] setUp = Registers.setUp(dds);
        byte[] point = Registers.point(first, dds.fallingRamp(), withAmplitude);
        // The chip runs on its bare reference until the PLL is set, so these pulses outlast a cycle of that slow
        // SYNC_CLK.
        int pulse = 1 + (int) Math.ceil(4e-6 / dds.referenceMhz() * dds.sampleRateHz());
        int lock = (int) Math.ceil(PLL_LOCK_SECONDS * dds.sampleRateHz());
        short[] words =
                new short[6 * pulse + 16 * mode.length + SAMPLES_PER_BYTE * (setUp.length + point.length) + lock + 4];
        Arrays.fill(words, (short) IDLE);
        int at = pulse(Pins.MASTER_RESET, pulse, words, 0);
        at = pulse(Pins.IO_UPDATE, pulse, words, shift(mode, 1, words, at) + 1);
        at = pulse(Pins.IO_UPDATE, pulse, words, shift(setUp, 4, words, at) + 1);
        shift(point, 4, words, at + lock);
        return words;
    }

    private static int pulse(int line, int length, short[] into, int at) {
        Arrays.fill(into, at, at + length, (short) (IDLE | line));
        return at + 2 * length;
    }

    /** The chip reads on the clock's rising edge. Returns the sample after the last. */
    private static int shift(byte[] bytes, int bits, short[] into, int from) {
        int at = from;
        for (byte value : bytes) {
            for (int shift = 8 - bits; shift >= 0; shift -= bits) {
                int word = Pins.AOD_PATH | ((value >> shift) & ((1 << bits) - 1));
                into[at++] = (short) word;
                into[at++] = (short) (word | Pins.SCLK);
            }
        }
        return at;
    }
}
