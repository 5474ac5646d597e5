package org.holostim.drivers.device;

/** The line from the enclosure's door switches and emergency stop. */
public interface Interlock {
    /** Light is allowed only while the circuit is closed. */
    boolean isClosed();
}
