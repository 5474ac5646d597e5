package org.holostim.sim.aod;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Pins;

/** The chip, by its data sheet: the serial port, the buffered registers and the frequency sweeps. It sees only its pins. */
public final class Ad9959 {
    /** Bytes in each register, by address. From 0x03 up, each channel has its own. */
    private static final int[] WIDTHS = {1, 3, 2, 3, 4, 2, 3, 2, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4};

    private static final int FIRST_CHANNEL_REGISTER = 3;
    private static final double LOCK_SECONDS = 1e-3;

    private final double referenceMhz;
    private final double sampleSeconds;
    private final List<DdsChannel> channels =
            Stream.generate(DdsChannel::new).limit(4).toList();
    private final long[] shared = new long[FIRST_CHANNEL_REGISTER];
    private int pins = Pins.CS;
    private int bitsPerClock;
    private int address;
    private int bitsIn;
    private long word;
    private double clockMhz;
    private long lockedSample;
    private long updateSample = Long.MIN_VALUE / 2;
    private double updateCycleSeconds;

    public Ad9959(double referenceMhz, double sampleRateHz) {
        this.referenceMhz = referenceMhz;
        sampleSeconds = 1 / sampleRateHz;
        reset();
    }

    private void reset() {
        channels.forEach(DdsChannel::reset);
        Arrays.fill(shared, 0);
        shared[0] = 0xF0;
        bitsPerClock = 1;
        clockMhz = referenceMhz;
        restartPort();
    }

    private void restartPort() {
        address = -1;
        bitsIn = 0;
        word = 0;
    }

    /** The lines' levels from this sample on. A sample at which nothing changes may be left out. */
    public void clock(long sample, int levels) {
        int changed = levels ^ pins;
        pins = levels;
        if ((levels & Pins.MASTER_RESET) != 0) {
            reset();
            return;
        }
        if (changed == 0) {
            return;
        }
        // On a one-bit port, SDIO_3 is SYNC_I/O.
        if (bitsPerClock == 1 && (levels & 8) != 0) {
            restartPort();
        } else if ((changed & levels & Pins.SCLK) != 0 && (levels & Pins.CS) == 0) {
            take(levels & ((1 << bitsPerClock) - 1));
        }
        if ((changed & Pins.IO_UPDATE) != 0) {
            updateEdge(sample, (levels & Pins.IO_UPDATE) != 0);
        }
        for (int i = 0; (changed & 15 * Pins.P0) != 0 && i < channels.size(); i++) {
            if ((changed & Pins.P0 << i) != 0) {
                channels.get(i).profilePin((levels & Pins.P0 << i) != 0, sample);
            }
        }
    }

    private void take(int bits) {
        word = word << bitsPerClock | bits;
        bitsIn += bitsPerClock;
        if (address < 0 && bitsIn == 8) {
            if (word >= WIDTHS.length) {
                throw new DeviceException(
                        "the AD9959 got the instruction 0x" + Long.toHexString(word) + ", which writes no register");
            }
            address = (int) word;
            bitsIn = 0;
            word = 0;
        } else if (address >= 0 && bitsIn == 8 * WIDTHS[address]) {
            store();
            restartPort();
        }
    }

    /** Only CSR's channel enables act before an update. */
    private void store() {
        if (address < FIRST_CHANNEL_REGISTER) {
            shared[address] = word;
            return;
        }
        for (int i = 0; i < channels.size(); i++) {
            if ((shared[0] & 0x10 << i) != 0) {
                channels.get(i).buffer(address, word);
            }
        }
    }

    private void updateEdge(long sample, boolean rising) {
        if (!rising) {
            if ((sample - updateSample) * sampleSeconds <= updateCycleSeconds) {
                throw new DeviceException("the AD9959's IO_UPDATE did not outlast a cycle of SYNC_CLK");
            }
            return;
        }

        updateCycleSeconds = 4e-6 / clockMhz;
        updateSample = sample;
        int mode = (int) (shared[0] >> 1 & 3);
        bitsPerClock = mode < 2 ? 1 : 2 * (mode - 1);
        long factor = shared[1] >> 18 & 31;
        double mhz = factor >= 4 && factor <= 20 ? factor * referenceMhz : referenceMhz;
        if (mhz != clockMhz) {
            boolean inRange = (shared[1] & 1 << 23) == 0 ? mhz >= 100 && mhz <= 160 : mhz >= 255 && mhz <= 500;
            clockMhz = mhz;
            lockedSample = inRange ? sample + Math.round(LOCK_SECONDS / sampleSeconds) : Long.MAX_VALUE;
        }
        for (int i = 0; i < channels.size(); i++) {
            channels.get(i).update(clockMhz, sampleSeconds * 1e6, (pins & Pins.P0 << i) != 0, sample);
        }
    }

    /** Its outputs mean nothing while the PLL is not locked. */
    public boolean isLocked(long sample) {
        return sample >= lockedSample;
    }

    public long updateSample() {
        return updateSample;
    }

    public DdsChannel channel(int index) {
        return channels.get(index);
    }
}
