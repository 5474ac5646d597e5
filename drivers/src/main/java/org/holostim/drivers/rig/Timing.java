package org.holostim.drivers.rig;

/**
 * What the rig can do between the steps of a sequence.
 *
 * @param flipTriggered whether a line on the modulator's clock tells the SLM when to change its frame
 * @param preloadedFrames how many frames the SLM can hold and step through on that line
 * @param writeMs what the computer needs to hand the SLM one frame
 * @param shutterHoldMs the longest darkness between two steps for which the shutter stays open
 * @param lateMs the lateness past which a step gets a warning, and fails in the twin
 */
public record Timing(boolean flipTriggered, int preloadedFrames, double writeMs, double shutterHoldMs, double lateMs) {
    /** The computer shows each frame and works the shutter for each step, and is taken to need no time for that. */
    public static final Timing STEP_BY_STEP = new Timing(false, 0, 0, 0, 1);

    public Timing {
        Ranges.require("slm.preloaded_frames", preloadedFrames, 0, 10_000);
        Ranges.require("slm.write_ms", writeMs, 0, 1000);
        Ranges.require("laser.shutter_hold_ms", shutterHoldMs, 0, 500);
        Ranges.require("tolerances.late_ms", lateMs, 0.001, 3_600_000);
        if (preloadedFrames > 0 && !flipTriggered) {
            throw new IllegalArgumentException(
                    "slm.preloaded_frames needs a line that steps the panel: wire daqmx.slm_trigger, or on a simulated rig set slm.flip_triggered");
        }
    }
}
