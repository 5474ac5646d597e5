package org.holostim.drivers.device;

/** The mechanical shutter in front of the laser. */
public interface Shutter {
    /** Returns at once; the blade clears the beam within the rig's {@code shutter_open_ms}. */
    void open();

    /** Safe from any thread, at any time. */
    void close();
}
