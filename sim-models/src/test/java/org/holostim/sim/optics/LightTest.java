package org.holostim.sim.optics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.stream.IntStream;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Truth;
import org.holostim.sim.Rigs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LightTest {
    private static final Rig IDEAL = Rigs.with(0, 0);
    private static final SamplePoint ORIGIN = new SamplePoint(0, 0, 0);
    private static final SamplePoint ASIDE = new SamplePoint(37, -21, 0);

    private static Light light(SamplePoint focus, Rig rig, Truth truth) {
        return Light.from(Panel.settled(Rigs.focusing(focus, 256)), rig, truth);
    }

    private static Light light(SamplePoint focus, Rig rig) {
        return light(focus, rig, Rigs.AS_BELIEVED);
    }

    @Test
    void aWedgeAndALensPutTheFocusWhereTheContractSays() {
        var asked = new SamplePoint(40, -25, 60);
        Light light = light(asked, IDEAL);
        assertThat(light.focusAt(asked.plus(0.2, -0.15, 0.5)).at().distanceUm(asked))
                .isLessThan(0.02);
        assertThat(light.brightestFocusAround(asked.plus(6, -4, 9)).at().distanceUm(asked))
                .isLessThan(0.02);
        assertThat(light.shareAt(new SamplePoint(-25, 40, 60))).isLessThan(1e-5);
        assertThat(light.shareAt(new SamplePoint(40, -25, -60))).isLessThan(1e-3);
    }

    @Test
    void aReplicaIsAsBrightAsTheFieldThatIsReadThere() {
        var edge = new SamplePoint(225, -30, 10);
        Light light = light(edge, IDEAL);
        Focus focus = light.focusAt(edge);
        Focus copy = light.replica(focus, -1, 0);
        assertThat(copy.at().distanceUm(new SamplePoint(225 - 800 * 5.4 / 9.2, -30, 10)))
                .isLessThan(0.05);
        assertThat(copy.share()).isCloseTo(light.shareAt(copy.at()), withinPercentage(0.5));
        assertThat(copy.share() / focus.share()).isCloseTo(Math.pow(225 / 244.565, 2), within(1e-3));
    }

    @ParameterizedTest
    @CsvSource({"199, 0, 1", "201, 0, 0", "200, 20, 0.24", "150, 60, 1", "250, 60, 0"})
    void aFieldStopTakesTheRaysThatCrossItsPlaneTooFarOut(double xUm, double zUm, double peakLeft) {
        var stopped = new Rig(
                "sim",
                IDEAL.slm(),
                new OpticsSpec(800, 5.4, 1.33, 6, 0, 1, Objective.PARABOLIC, 200),
                IDEAL.laser(),
                IDEAL.lines(),
                IDEAL.limits(),
                List.of(),
                IDEAL.supervision());
        var at = new SamplePoint(xUm, 0, zUm);
        assertThat(light(at, stopped).shareAt(at) / light(at, IDEAL).shareAt(at))
                .isCloseTo(peakLeft, within(0.01));
    }

    @Test
    void squarePixelsPassHalfTheLightInTheCornerOfTheField() {
        var corner = new SamplePoint(150, 150, 0);
        double x = Math.PI * 150 * 9.2 / (0.8 * 5400);
        assertThat(light(corner, IDEAL).shareAt(corner))
                .isCloseTo(Math.pow(Math.sin(x) / x, 4), within(1e-3))
                .isBetween(0.49, 0.51);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 4, 16})
    void aStaircaseKeepsTheTextbookShareInItsFirstOrder(int levels) {
        double x = Math.PI / levels;
        double kept = Light.from(Panel.settled(Rigs.focusing(ASIDE, levels)), IDEAL, Rigs.AS_BELIEVED)
                        .shareAt(ASIDE)
                / light(ASIDE, IDEAL).shareAt(ASIDE);
        assertThat(kept).isCloseTo(Math.pow(Math.sin(x) / x, 2), within(2e-3));
    }

    @Test
    void aBlankPanelPutsTheWholeBeamIntoTheZeroOrder() {
        assertThat(light(ORIGIN, Rigs.with(0.03, 0)).shareAt(ORIGIN)).isCloseTo(1, within(1e-3));
    }

    @Test
    void theBlockStopsTheZeroOrderAndSparesAFocusBesideIt() {
        Light open = light(ASIDE, Rigs.with(0.1, 0));
        Light blocked = light(ASIDE, Rigs.with(0.1, 7));
        assertThat(open.shareAt(ORIGIN)).isCloseTo(0.1, within(2e-3));
        assertThat(blocked.shareAt(ORIGIN)).isLessThan(1e-5);
        assertThat(blocked.shareAt(ASIDE)).isCloseTo(open.shareAt(ASIDE), withinPercentage(0.5));
        assertThat(blocked.shareInSample()).isCloseTo(0.9, within(5e-3));
    }

    @Test
    void irradianceAddsUpToThePowerAndTheSignalIsItsSquare() {
        Light light = light(ASIDE, IDEAL);
        Picture irradiance = light.irradiance(ASIDE, 201, 201, 0.1);
        double sum = IntStream.range(0, 201 * 201)
                .mapToDouble(i -> irradiance.at(i % 201, i / 201) * 0.01)
                .sum();
        assertThat(sum).isCloseTo(light.shareAt(ASIDE), withinPercentage(1));
        assertThat(light.twoPhotonSignal(ASIDE, 1, 1, 0.1).at(0, 0))
                .isCloseTo(Math.pow(irradiance.max(), 2), withinPercentage(0.1));
    }

    @Test
    void aLongerWaveMovesTheFocusOutInProportion() {
        var asked = new SamplePoint(100, -60, 40);
        Focus focus =
                light(asked, IDEAL, new Truth(840, 3, 1, 0, 1, 0, 0, 0, 0, 0)).brightestFocusAround(asked);
        assertThat(focus.at().distanceUm(new SamplePoint(105, -63, 42))).isLessThan(0.03);
    }

    @Test
    void aMisalignedWorldTurnsScalesAndShiftsFociAndPictures() {
        Light light = light(new SamplePoint(50, 0, 0), IDEAL, new Truth(800, 3, 0.5, 30, 2, 3, 4, 5, 0, 0));
        var expected = new SamplePoint(3 + 50 * Math.sqrt(3), 54, 5);
        assertThat(light.focusAt(expected.plus(0.2, 0, 0)).at().distanceUm(expected))
                .isLessThan(0.03);
        assertThat(light.shareAt(expected)).isCloseTo(0.5 * 0.963, within(2e-3));
        Picture picture = light.irradiance(expected.plus(-2, 1, 0), 41, 21, 0.2);
        assertThat(picture.at(30, 5)).isEqualTo(picture.max());
    }

    /** A phase-only sum of two equal waves is a square wave, whose third harmonic has a ninth of the first's power. */
    @Test
    void theGhostsOfTwoFociAreFoundWhereTheoryPutsThem() {
        var a = new SamplePoint(30, 10, 40);
        var b = new SamplePoint(-10, 25, -15);
        PhaseFrame frame = Rigs.focusing(a, 256);
        PhaseFrame other = Rigs.focusing(b, 256);
        for (int i = 0; i < frame.grey().length; i++) {
            frame.grey()[i] += (byte) Math.round((byte) (other.grey()[i] - frame.grey()[i]) / 2.0);
        }
        Light light = Light.from(Panel.settled(frame), IDEAL, Rigs.AS_BELIEVED);

        List<Focus> ghosts = light.otherFoci(List.of(a, b), _ -> false, 6);
        assertThat(ghosts.get(0).at().distanceUm(new SamplePoint(-50, 40, -70))).isLessThan(0.05);
        assertThat(ghosts.get(1).at().distanceUm(new SamplePoint(70, -5, 95))).isLessThan(0.05);
        assertThat(ghosts.get(0).share() / light.shareAt(b)).isCloseTo(0.95 / 9, withinPercentage(3));
        assertThat(light.otherFoci(List.of(), _ -> false, 2))
                .satisfiesExactlyInAnyOrder(
                        focus -> assertThat(focus.at().distanceUm(a)).isLessThan(0.05),
                        focus -> assertThat(focus.at().distanceUm(b)).isLessThan(0.05));
    }

    @Test
    void anUprightSectionAgreesWithTheLevelPlanesThroughIt() {
        Light light = light(ASIDE, Rigs.with(0.03, 7));
        Picture section = light.irradianceInSection(ASIDE, 21, 0.1, 5, 0.7);
        for (int plane = 0; plane < 5; plane++) {
            Picture line = light.irradiance(ASIDE.plus(0, 0, 0.7 * (plane - 2)), 21, 1, 0.1);
            for (int column = 0; column < 21; column++) {
                assertThat(section.at(column, plane)).isCloseTo(line.at(column, 0), within(1e-3 * section.max()));
            }
        }
    }

    @Test
    void aClimbFromTheRingsOfAFocusEndsOnItsPeak() {
        Light light = light(ASIDE, IDEAL);
        for (double um = 0.5; um < 1.6; um += 0.1) {
            assertThat(light.focusAt(ASIDE.plus(0.55 * um, 0.84 * um, 0)).at().distanceUm(ASIDE))
                    .as("from %s µm", um)
                    .isLessThan(0.02);
        }
    }
}
