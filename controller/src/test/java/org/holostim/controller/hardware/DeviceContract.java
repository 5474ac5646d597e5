package org.holostim.controller.hardware;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.holostim.controller.hardware.Mocks.await;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.device.Digitiser;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.device.Probes;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.junit.jupiter.api.Test;

/** What each device must do, whether it is simulated or a driver. They run in real time, and only order is asserted. */
abstract class DeviceContract {
    static final double RATE_HZ = 500_000;
    static final long LONG_NANOS = 30_000_000_000L;

    final RigClock clock = RigClock.system();
    Devices devices;
    Probes probes;

    /** These three come from behind the devices' interfaces. */
    abstract boolean isLit();

    abstract void setInterlockClosed(boolean closed);

    abstract void assertShowing(PhaseFrame frame) throws IOException;

    static Waveform pulse(double seconds) {
        return new Waveform(RATE_HZ, Track.chain(Track.level(1, (long) (seconds * RATE_HZ)), Track.level(0, 1)));
    }

    static Waveform moving(Track x, Track y, boolean recorded) {
        return new Waveform(
                RATE_HZ,
                Track.level(0, x.samples()),
                Optional.of(new Waveform.Mirrors(x, y)),
                Optional.empty(),
                recorded);
    }

    void playThrough(Waveform waveform) {
        devices.modulator().play(waveform, Modulator.Start.NOW);
        await(() -> !devices.modulator().playback().active());
    }

    void light() {
        devices.shutter().open(LONG_NANOS);
        devices.modulator().play(pulse(60), Modulator.Start.NOW);
        await(this::isLit);
    }

    @Test
    void modulatorPlaysToTheEndAndSaysWhenItBegan() {
        for (Waveform waveform : List.of(pulse(0.02), pulse(0), pulse(0.6))) {
            long before = clock.nowNanos();
            playThrough(waveform);
            assertThat(devices.modulator().playback().startNanos().orElseThrow())
                    .isBetween(before, clock.nowNanos() - waveform.durationNanos());
        }
    }

    @Test
    void modulatorGoesDarkWhenCutAndKeepsItsStart() {
        light();
        devices.modulator().cut();
        assertThat(isLit()).isFalse();
        assertThat(devices.modulator().playback().active()).isFalse();
        assertThat(devices.modulator().playback().startNanos()).isPresent();
    }

    @Test
    void modulatorRefusesASecondWaveformAndAnotherRate() {
        assertThatThrownBy(() -> devices.modulator().play(new Waveform(1000, Track.level(0, 5)), Modulator.Start.NOW))
                .isInstanceOf(DeviceException.class);
        light();
        assertThatThrownBy(() -> devices.modulator().play(pulse(1), Modulator.Start.NOW))
                .hasMessageContaining("still playing");
    }

    @Test
    void modulatorWaitsForItsTriggerUnlessItIsCut() throws InterruptedException {
        devices.shutter().open(LONG_NANOS);
        devices.modulator().play(pulse(60), Modulator.Start.ON_TRIGGER);
        Thread.sleep(20);
        assertThat(devices.modulator().playback()).isEqualTo(new Modulator.Playback(true, OptionalLong.empty()));
        devices.modulator().cut();
        probes.trigger().orElseThrow().run();
        assertThat(devices.modulator().playback()).isEqualTo(new Modulator.Playback(false, OptionalLong.empty()));
        assertThat(isLit()).isFalse();

        devices.modulator().play(pulse(60), Modulator.Start.ON_TRIGGER);
        probes.trigger().orElseThrow().run();
        await(() -> isLit() && devices.modulator().playback().startNanos().isPresent());
    }

    @Test
    void shutterBlocksTheLightAndAFeedNeverReopensIt() {
        light();
        assertThat(devices.shutter().feed()).isTrue();
        devices.shutter().close();
        assertThat(devices.shutter().feed()).isFalse();
        assertThat(isLit()).isFalse();
    }

    @Test
    void shutterClosesByItselfWhenItIsNotFed() {
        light();
        devices.shutter().open(30_000_000);
        await(() -> !isLit());
        assertThat(devices.shutter().feed()).isFalse();
        devices.shutter().close();
        devices.shutter().open(LONG_NANOS);
        await(this::isLit);
    }

    @Test
    void galvosHoldTheirLastCommand() {
        playThrough(moving(Track.level(0.5, 100), Track.level(-2, 100), false));
        playThrough(pulse(0.001));
        assertThat(devices.galvos().held()).isEqualTo(new Galvos.Volts(0.5, -2));

        devices.modulator()
                .play(
                        moving(Track.computed(30_000_000, k -> 1 + k / 1e7), Track.level(3, 30_000_000), false),
                        Modulator.Start.NOW);
        await(() -> devices.galvos().held().x() > 1);
        devices.modulator().cut();
        assertThat(devices.galvos().held().x()).isStrictlyBetween(1.0, 4.0);
        assertThat(devices.galvos().held().y()).isEqualTo(3);
    }

    @Test
    void digitiserGivesOneSampleForEachThatWasPlayed() {
        int samples = 30_001;
        Track step = Track.chain(Track.level(0, 1000), Track.level(1, samples - 1000));
        playThrough(moving(step, Track.level(-0.5, samples), true));
        devices.modulator().cut();
        List<Double> x = new ArrayList<>();
        List<Double> y = new ArrayList<>();
        for (Digitiser.Block block = devices.digitiser().read();
                block.samples() > 0;
                block = devices.digitiser().read()) {
            Arrays.stream(block.x()).forEach(x::add);
            Arrays.stream(block.y()).forEach(y::add);
        }
        assertThat(x).hasSize(samples);
        assertThat(x.get(999)).isZero();
        assertThat(x.get(1000)).isStrictlyBetween(0.0, 0.001);
        assertThat(x.getLast()).isCloseTo(1, within(1e-6));
        assertThat(y.getLast()).isCloseTo(-0.5, within(1e-6));
    }

    @Test
    void interlockFollowsItsCircuit() {
        assertThat(devices.interlock().isClosed()).isTrue();
        setInterlockClosed(false);
        assertThat(devices.interlock().isClosed()).isFalse();
    }

    @Test
    void frameCounterCountsUp() {
        long first = devices.frameCounter().currentFrame();
        assertThat(first).isBetween(0L, (long) (30e-9 * clock.nowNanos()));
        await(() -> devices.frameCounter().currentFrame() >= first + 2);
    }

    @Test
    void slmKeepsItsOwnCopyOfAFrameOfItsOwnSize() throws IOException {
        assertThatThrownBy(() -> devices.slm().show(new PhaseFrame(1152, 1920))).isInstanceOf(DeviceException.class);
        var frame = new PhaseFrame(1920, 1152);
        new SplittableRandom(1).nextBytes(frame.grey());
        var reused = new PhaseFrame(1920, 1152);
        reused.copyFrom(frame);
        devices.slm().show(reused);
        Arrays.fill(reused.grey(), (byte) 0);
        devices.slm().requireSound();
        assertThat(devices.slm().timing()).isPresent();
        assertShowing(frame);
    }
}
