package org.holostim.controller.hologram;

import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.drivers.device.PhaseFrame;

/**
 * Where a solve's numbers live: the drives, the fields that they make and the best frame. An algorithm sees only
 * {@link Figures}, so on a GPU all the rest stays on the device. One caller at a time.
 */
public interface Workspace extends AutoCloseable {
    /** What a pass left. The drive's squares sum to 1, and the field of a perfect single focus is 1. */
    record Outcome(Phasors drive, Phasors fields) {}

    /** The back end's name, as replies and {@code --backend} spell it. */
    String name();

    Pupil pupil();

    /** Starts a solve. Until it is finished, the pupil of {@code frame} may be drawn in at any time. */
    void begin(Aim aim, Phasors drive, PhaseFrame frame);

    /** Changes the drive by the last pass's fields, and then makes a pass with it. */
    Figures step(Update update, Pass pass);

    /** Keeps the last pass, with its frame if it drew one, in place of any that was kept before. */
    void keep();

    /** Returns what was kept, and leaves its frame in the caller's. */
    Outcome finish();

    @Override
    void close();
}
