package org.holostim.sim.galvo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.Truth;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MirrorTest {
    private static final GalvoSpec TABLE_1 = spec(1.75e-4);

    private static GalvoSpec spec(double xFriction) {
        return new GalvoSpec(
                new GalvoSpec.Axis(5.6e-9, xFriction, 2.04),
                new GalvoSpec.Axis(5.6e-9, 1.71e-4, 2.26),
                157,
                10,
                Double.POSITIVE_INFINITY,
                Double.POSITIVE_INFINITY,
                0,
                15,
                4);
    }

    private static double[] stepResponse(GalvoSpec spec, int axis, double stepSeconds, int steps, double volts) {
        var mirror = new Mirror(spec, axis, Truth.Scanners.AS_BELIEVED, stepSeconds);
        return IntStream.range(0, steps)
                .mapToDouble(_ -> {
                    mirror.step(volts);
                    return mirror.feedbackVolts();
                })
                .toArray();
    }

    @ParameterizedTest
    @CsvSource({"0,1.75e-4,2.04,2e-6", "1,1.71e-4,2.26,2e-6", "0,1.75e-4,2.04,1e-4", "1,1.71e-4,2.26,1e-3"})
    void followsTheAnalyticStepResponseAtAnySampleTime(
            int axis, double friction, double stiffness, double stepSeconds) {
        double decay = friction / (2 * 5.6e-9);
        double ringing = Math.sqrt(stiffness / 5.6e-9 - decay * decay);
        double[] response = stepResponse(TABLE_1, axis, stepSeconds, 500, 1);
        for (int k = 0; k < response.length; k++) {
            double t = (k + 1) * stepSeconds;
            assertThat(response[k])
                    .isCloseTo(
                            1
                                    - Math.exp(-decay * t)
                                            * (Math.cos(ringing * t) + decay / ringing * Math.sin(ringing * t)),
                            within(1e-11));
        }
    }

    @Test
    void anOverdampedMirrorIsTheSumOfTwoDecays() {
        double half = 6e-4 / (2 * 5.6e-9);
        double slow = half - Math.sqrt(half * half - 2.04 / 5.6e-9);
        double fast = 2 * half - slow;
        assertThat(stepResponse(spec(6e-4), 0, 2e-6, 100, 1)[99])
                .isCloseTo(
                        1 - (fast * Math.exp(-slow * 2e-4) - slow * Math.exp(-fast * 2e-4)) / (fast - slow),
                        within(1e-11));
    }

    /** Read off the simulated overshoot and its time, as one would from an oscilloscope. */
    @ParameterizedTest
    @CsvSource({"0,0.82,19.1,183", "1,0.76,20.1,158"})
    void hasTheDampingAndNaturalFrequencyOfTableOne(int axis, double damping, double kradPerS, double riseUs) {
        double[] response = stepResponse(TABLE_1, axis, 1e-7, 5000, 1);
        int peak = IntStream.range(0, response.length)
                .reduce((a, b) -> response[b] > response[a] ? b : a)
                .orElseThrow();
        double logarithm = Math.log(response[peak] - 1);
        double measured = -logarithm / Math.hypot(Math.PI, logarithm);
        assertThat(measured).isCloseTo(damping, within(0.005));
        assertThat(Math.PI / ((peak + 1) * 1e-7 * Math.sqrt(1 - measured * measured)) / 1000)
                .isCloseTo(kradPerS, within(0.05));
        assertThat(Arrays.stream(response).takeWhile(volts -> volts < 0.95).count() / 10.0)
                .isCloseTo(riseUs, within(1.0));
    }

    @Test
    void aCommandPastTheLimitIsClipped() {
        assertThat(stepResponse(TABLE_1, 0, 1e-3, 5, -25)[4]).isCloseTo(-10, within(1e-9));
    }

    @Test
    void skippingAheadEndsWhereEveryStepWould() {
        Track wave = Track.computed(20_000, k -> Math.sin(k / 37.0));
        var waveform = new Waveform(
                500_000,
                Track.level(0, 20_000),
                Optional.of(new Waveform.Mirrors(wave, wave)),
                Optional.empty(),
                false);
        var stepping = new MirrorPair(TABLE_1, Truth.Scanners.AS_BELIEVED, waveform, Galvos.Volts.ZERO);
        var skipping = new MirrorPair(TABLE_1, Truth.Scanners.AS_BELIEVED, waveform, Galvos.Volts.ZERO);
        LongStream.range(0, 19_000).forEach(stepping::moveTo);
        skipping.moveTo(18_999);
        assertThat(skipping.beamUm(1))
                .isCloseTo(stepping.beamUm(1), within(1e-6))
                .isNotZero();
    }
}
