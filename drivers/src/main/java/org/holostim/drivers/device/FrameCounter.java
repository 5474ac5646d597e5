package org.holostim.drivers.device;

import java.util.List;

/** Counts the imaging microscope's frame clock. */
public interface FrameCounter {
    /** The frame that is being acquired, from 0 at start-up. */
    long currentFrame();

    /** Whether the device notes the frame at each rise of the light's {@link Waveform.Marks}, with no software in between. */
    default boolean latches() {
        return false;
    }

    /** Takes out the frames that have been noted, oldest first. */
    default List<Long> latched() {
        return List.of();
    }

    /** Counts from 0 again, so that the next frame to begin is frame 1. */
    default void zero() {
        throw new DeviceException("this frame counter cannot be zeroed");
    }
}
