package org.holostim.controller.hologram;

import java.util.function.DoubleBinaryOperator;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Objective;

/** Undoes the system's aberration. It is the same for every target, so it is added to the finished frame. */
final class AberrationMap {
    private final Pupil pupil;

    /** Over the pupil's box; empty if there is nothing to undo. */
    private final byte[] grey;

    AberrationMap(Pupil pupil) {
        this.pupil = pupil;
        Objective objective = pupil.optics().objective();
        DoubleBinaryOperator waves = objective.aberrationWaves();
        grey = new byte[objective.aberration().isEmpty() ? 0 : pupil.columns() * pupil.rows()];
        for (int i = 0; i < grey.length; i++) {
            grey[i] = (byte) Math.round(-256
                    * waves.applyAsDouble(
                            pupil.x(i % pupil.columns()) / pupil.radiusPx(),
                            pupil.y(i / pupil.columns()) / pupil.radiusPx()));
        }
    }

    void addTo(PhaseFrame frame) {
        byte[] pixels = frame.grey();
        for (int row = 0; grey.length > 0 && row < pupil.rows(); row++) {
            int first = pupil.firstColumn(row);
            int at = pupil.frameIndex(0, row);
            for (int column = first; column < pupil.columns() - first; column++) {
                pixels[at + column] += grey[row * pupil.columns() + column];
            }
        }
    }
}
