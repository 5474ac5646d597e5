package org.holostim.drivers.device;

/** The analog line that sets the laser's power. */
public interface Modulator {
    /**
     * Starts the waveform on the device's own sample clock and returns at once.
     *
     * @throws DeviceException if it cannot start, or another is still playing
     */
    void play(Waveform waveform);

    boolean isPlaying();

    /** Abandons any waveform and writes the dark level. Safe from any thread, at any time. */
    void cut();
}
