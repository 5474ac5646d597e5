package org.holostim.sim;

import java.util.List;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.LaserSpec;
import org.holostim.drivers.rig.Limits;
import org.holostim.drivers.rig.Lines;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.SlmSpec;
import org.holostim.drivers.rig.Supervision;
import org.holostim.drivers.rig.Truth;

/** The reference rig, written out, since this module cannot read rig files. */
public final class Rigs {
    public static final Truth AS_BELIEVED = new Truth(800, 3, 1, 0, 1, 0, 0, 0, 0, 30);

    private Rigs() {}

    public static Rig with(double zeroOrderFraction, double blockRadiusUm) {
        return new Rig(
                "sim",
                new SlmSpec(1920, 1152, 9.2, 1152, 300, 3, zeroOrderFraction),
                new OpticsSpec(800, 5.4, 1.33, 6, blockRadiusUm, 1),
                new LaserSpec(1000, 2, 500_000, 2),
                new Lines(true, true),
                new Limits(100, 1000, 500, 100, 60, 0, 500, 50, 10),
                List.of(),
                new Supervision(500, 3000, 10_000, false));
    }

    /** The contract's phase for one focus, rounded to so many levels. */
    public static PhaseFrame focusing(SamplePoint at, int levels) {
        var frame = new PhaseFrame(1920, 1152);
        for (int row = 0; row < 1152; row++) {
            for (int column = 0; column < 1920; column++) {
                double x = (column - 959.5) * 9.2;
                double y = (row - 575.5) * 9.2;
                double turns = (at.xUm() * x + at.yUm() * y) / (0.8 * 5400)
                        + at.zUm() * (x * x + y * y) / (2 * 1.33 * 0.8 * 5400 * 5400);
                frame.grey()[row * 1920 + column] = (byte) (Math.round(levels * turns) * 256 / levels);
            }
        }
        return frame;
    }
}
