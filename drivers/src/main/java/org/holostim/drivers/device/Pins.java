package org.holostim.drivers.device;

/** The clocked digital lines to an AD9959, one word a sample. Like a {@link Track}, they are computed as they are read. */
public interface Pins {
    /** SDIO_0 to SDIO_3 are the four lowest bits. */
    int SDIO = 0xF;

    int SCLK = 1 << 4;

    /** Low selects the chip. */
    int CS = 1 << 5;

    int IO_UPDATE = 1 << 6;
    int MASTER_RESET = 1 << 7;

    /** P0 to P3 are four bits from this one up. */
    int P0 = 1 << 8;

    /** Not the chip's: on a rig that also has an SLM, high sends the beam through the AODs instead. */
    int AOD_PATH = 1 << 12;

    double rateHz();

    long samples();

    /** Copies {@code count} words, from {@code first} on. */
    void fill(long first, short[] into, int count);

    /** A later sample before which no line changes. It may be the very next one, or the end. */
    long steadyUntil(long sample);
}
