package org.holostim.drivers.device;

/** The mechanical shutter in front of the laser, held open by a watchdog that runs outside this process. */
public interface Shutter {
    /**
     * Returns at once; the blade clears the beam within the rig's {@code shutter_open_ms}. The shutter closes by itself
     * when {@code watchdogNanos} pass without a {@link #feed}.
     */
    void open(long watchdogNanos);

    /** Restarts the watchdog. Returns false if the shutter has closed, and never reopens it. */
    boolean feed();

    /** Safe from any thread, at any time. */
    void close();

    /** Whether the blade's own position switch says that it is open. It is false for a shutter with none. */
    default boolean isSeenOpen() {
        return false;
    }
}
