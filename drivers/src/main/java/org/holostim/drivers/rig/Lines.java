package org.holostim.drivers.rig;

/** Which of the optional inputs are wired. */
public record Lines(boolean trigger, boolean frameClock, boolean pmt) {
    /** With a photomultiplier. */
    public Lines(boolean trigger, boolean frameClock) {
        this(trigger, frameClock, true);
    }
}
