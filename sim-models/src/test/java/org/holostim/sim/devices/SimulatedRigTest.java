package org.holostim.sim.devices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Shutter;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.sim.Rigs;
import org.holostim.sim.optics.Light;
import org.junit.jupiter.api.Test;

class SimulatedRigTest {
    private static final long MS = 1_000_000;

    private final VirtualClock clock = new VirtualClock(Instant.EPOCH);
    private final List<Exposure> exposures = new ArrayList<>();
    private final SimulatedRig rig = new SimulatedRig(Rigs.with(0, 0), Rigs.AS_BELIEVED, clock, exposures::add);
    private final Modulator modulator = rig.devices().modulator();
    private final Shutter shutter = rig.devices().shutter();

    private static Waveform pulse(double volts, long millis) {
        return new Waveform(500_000, Track.chain(Track.level(volts, 500 * millis), Track.level(0, 1)));
    }

    private Flash onlyFlashBy(long millis) {
        clock.advanceTo(millis * MS);
        rig.report();
        assertThat(exposures)
                .singleElement()
                .satisfies(exposure -> assertThat(exposure.flashes()).hasSize(1));
        return exposures.getFirst().flashes().getFirst();
    }

    @Test
    void lightNeedsBothTheModulatorAndAShutterThatHasCleared() {
        modulator.play(pulse(1, 10), Modulator.Start.NOW);
        clock.advanceTo(MS);
        assertThat(rig.isLit()).isFalse();
        shutter.open(100 * MS);
        Flash flash = onlyFlashBy(50);
        assertThat(List.of(flash.startNanos(), flash.endNanos())).containsExactly(3 * MS, 10 * MS);
        assertThat(flash.laserMw()).isCloseTo(500, within(1e-9));
    }

    @Test
    void theWatchdogClosesAShutterThatIsNotFedAndFeedingDoesNotReopenIt() {
        shutter.open(100 * MS);
        modulator.play(pulse(1, 1000), Modulator.Start.NOW);
        clock.advanceTo(80 * MS);
        assertThat(shutter.feed()).isTrue();
        clock.advanceTo(200 * MS);
        assertThat(shutter.feed()).isFalse();
        assertThat(onlyFlashBy(2000).endNanos()).isEqualTo(180 * MS);
    }

    @Test
    void aTriggerStartsAnArmedWaveformButNotOneThatWasCut() {
        shutter.open(1000 * MS);
        modulator.play(pulse(1, 5), Modulator.Start.ON_TRIGGER);
        modulator.cut();
        clock.advanceTo(10 * MS);
        rig.trigger();
        modulator.play(pulse(1, 5), Modulator.Start.ON_TRIGGER);
        clock.advanceTo(20 * MS);
        assertThat(modulator.playback()).isEqualTo(new Modulator.Playback(true, OptionalLong.empty()));
        rig.trigger();
        assertThat(onlyFlashBy(100).startNanos()).isEqualTo(20 * MS);
    }

    @Test
    void aSecondWaveformIsRefusedWhileOnePlays() {
        modulator.play(pulse(1, 5), Modulator.Start.NOW);
        assertThatThrownBy(() -> modulator.play(pulse(1, 5), Modulator.Start.NOW))
                .isInstanceOf(DeviceException.class);
    }

    @Test
    void lightThatComesTooEarlyStillLandsOnThePreviousTarget() {
        var first = new SamplePoint(40, 0, 0);
        var second = new SamplePoint(0, 55, 0);
        rig.devices().slm().show(Rigs.focusing(first, 256));
        shutter.open(1000 * MS);
        clock.advanceTo(100 * MS + 1);
        rig.devices().slm().show(Rigs.focusing(second, 256));
        modulator.play(pulse(1, 20), Modulator.Start.NOW);
        onlyFlashBy(200);
        List<Exposure.Slice> slices = exposures.getFirst().slices();
        List<Light> lights = Stream.of(slices.getFirst(), slices.get(1), slices.getLast())
                .map(slice -> Light.from(slice.panel(), Rigs.with(0, 0), Rigs.AS_BELIEVED))
                .toList();
        assertThat(slices.getFirst().litNanos()).isCloseTo(3_333_333, within(2L));
        assertThat(slices.stream().mapToLong(Exposure.Slice::litNanos).sum()).isEqualTo(20 * MS);
        assertThat(lights.get(0).shareAt(first)).isGreaterThan(0.95);
        assertThat(lights.get(1).shareAt(first) + lights.get(1).shareAt(second)).isBetween(0.2, 0.8);
        assertThat(lights.get(2).shareAt(second)).isGreaterThan(0.95);
    }
}
