package org.holostim.drivers.slm;

import java.util.Optional;
import org.holostim.drivers.device.PhaseFrame;

/**
 * What makes a panel's grey levels the phases that they stand for.
 *
 * @param correction flattens the panel; it is added to each frame, modulo 256, ahead of the table
 */
public record Calibration(Optional<Lut> lut, Optional<PhaseFrame> correction) {
    public static final Calibration NONE = new Calibration(Optional.empty(), Optional.empty());
}
