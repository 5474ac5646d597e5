package org.holostim.drivers.device;

/** Counts the imaging microscope's frame clock. */
public interface FrameCounter {
    /** The frame that is being acquired, from 0 at start-up. */
    long currentFrame();
}
