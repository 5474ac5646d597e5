package org.holostim.sim.optics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Truth;
import org.holostim.sim.Rigs;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The exact lens's quick sums, against plain ones. */
class ExactLightTest {
    private static final Rig IDEAL = Rigs.with(0, 0);
    private static final int SIDE = 1152;

    private static Truth truth(Objective.Defocus defocus) {
        Truth t = Rigs.AS_BELIEVED;
        return new Truth(
                800,
                3,
                1,
                0,
                1,
                0,
                0,
                0,
                0,
                30,
                t.scanners(),
                t.tissue(),
                new Objective(defocus, List.of()),
                false,
                t.map());
    }

    /** Takes a place in pixels from the pupil's corner. */
    private static double turns(SamplePoint at, double column, double row, Objective.Defocus defocus) {
        double x = (column - 575.5) * 9.2 / 5400;
        double y = (row - 575.5) * 9.2 / 5400;
        double sag = defocus == Objective.Defocus.EXACT
                ? 1.33 - Math.sqrt(1.33 * 1.33 - x * x - y * y)
                : (x * x + y * y) / 2.66;
        return (at.xUm() * x + at.yUm() * y + at.zUm() * sag) / 0.8;
    }

    private static double beam(int column, int row) {
        double px2 = Math.pow(column - 575.5, 2) + Math.pow(row - 575.5, 2);
        return px2 <= 576 * 576 ? Math.exp(-px2 * 9.2 * 9.2 / 36e6) : 0;
    }

    private static PhaseFrame focusing(SamplePoint at, Objective.Defocus defocus) {
        var frame = new PhaseFrame(1920, SIDE);
        for (int i = 0; i < SIDE * SIDE; i++) {
            int row = i / SIDE;
            frame.grey()[row * 1920 + 384 + i % SIDE] =
                    beam(i % SIDE, row) == 0 ? 0 : (byte) Math.round(256 * turns(at, i % SIDE, row, defocus));
        }
        return frame;
    }

    /** Takes each flat pixel at eight places along each side, and knows nothing of a sinc. Every seventh pixel stands for all. */
    private static double finelySummed(PhaseFrame frame, SamplePoint at, Objective.Defocus defocus) {
        double re = 0;
        double im = 0;
        double perfect = 0;
        for (int row = 2; row < SIDE; row += 7) {
            for (int column = 2; column < SIDE; column += 7) {
                double beam = beam(column, row);
                for (int i = 0; i < 64 && beam > 0; i++) {
                    double radians = 2
                            * Math.PI
                            * (frame.greyAt(384 + column, row) / 256.0
                                    - turns(
                                            at,
                                            column + (i % 8 - 3.5) / 8,
                                            row + (Math.floorDiv(i, 8) - 3.5) / 8,
                                            defocus));
                    re += beam * Math.cos(radians);
                    im += beam * Math.sin(radians);
                    perfect += beam;
                }
            }
        }
        return (re * re + im * im) / (perfect * perfect);
    }

    @ParameterizedTest
    @CsvSource({"PARAXIAL,0,0,150", "EXACT,0,0,150", "EXACT,90,-60,-214", "EXACT,-130,40,60"})
    void squarePixelsTakeLightFromADefocusedTarget(Objective.Defocus defocus, double xUm, double yUm, double zUm) {
        var at = new SamplePoint(xUm, yUm, zUm);
        PhaseFrame frame = focusing(at, defocus);
        Light light = Light.from(Panel.settled(frame), IDEAL, truth(defocus));
        double share = finelySummed(frame, at, defocus);
        // Eight places a side are themselves up to 0.5 % too bright.
        assertThat(light.shareAt(at)).isCloseTo(share, within(0.006));
        Focus focus = light.focusAt(at.plus(0.1, -0.1, 0.4));
        assertThat(focus.share()).isCloseTo(share, within(0.006));
        assertThat(focus.at().distanceUm(at)).isLessThan(0.02);
    }

    @ParameterizedTest
    @CsvSource({"33,40", "64,35"})
    void aLargeGridAndACloseUpAgreeWithSinglePoints(int columns, int rows) {
        var at = new SamplePoint(40, -25, 120);
        Light light =
                Light.from(Panel.settled(focusing(at, Objective.Defocus.EXACT)), IDEAL, truth(Objective.Defocus.EXACT));
        SamplePoint centre = at.plus(0.13, -0.21, 0.3);
        Picture grid = light.twoPhotonSignal(centre, columns, rows, 0.05);
        Picture closeUp = light.twoPhotonCloseUps(List.of(at, centre, at), columns, rows, 0.05)
                .get(1);
        Picture fromAside = light.twoPhotonCloseUps(List.of(centre, at, at), columns, rows, 0.05)
                .getFirst();
        for (int i = 8; i < 32; i += 4) {
            double single = light.twoPhotonSignal(
                            centre.plus(0.05 * (i - (columns - 1) / 2.0), 0.05 * (i + 3 - (rows - 1) / 2.0), 0),
                            1,
                            1,
                            0.05)
                    .at(0, 0);
            assertThat(grid.at(i, i + 3)).isCloseTo(single, within(1e-3 * grid.max()));
            assertThat(closeUp.at(i, i + 3)).isCloseTo(single, within(0.01 * grid.max()));
            assertThat(fromAside.at(i, i + 3)).isCloseTo(single, within(0.01 * grid.max()));
        }
    }
}
