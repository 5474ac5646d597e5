package org.holostim.drivers.device;

import java.util.OptionalLong;

/** The analog line that sets the laser's power. */
public interface Modulator {
    /** When a waveform begins. */
    enum Start {
        NOW,
        /** At the first edge on the trigger line from now on. */
        ON_TRIGGER
    }

    /**
     * The last waveform's progress.
     *
     * @param active whether it is still playing or waiting for its trigger
     * @param startNanos the rig clock's time at its first sample, if it has begun; kept after it ends or is cut
     */
    record Playback(boolean active, OptionalLong startNanos) {}

    /**
     * Hands the waveform to the device's own sample clock and returns at once.
     *
     * @throws DeviceException if it cannot, or another is still active
     */
    void play(Waveform waveform, Start start);

    Playback playback();

    /** Abandons any waveform, disarms the trigger and writes the dark level. Safe from any thread, at any time. */
    void cut();
}
