package org.holostim.controller.hardware;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.holostim.controller.hardware.Mocks.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.safety.LightSwitch;
import org.holostim.controller.startup.Rack;
import org.holostim.drivers.ad9959.PointStream;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.hardware.Hardware;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The contract through JNA, and what only real boards can do wrong. */
class DrivenDevicesTest extends DeviceContract {
    @TempDir
    Path records;

    private Hardware hardware;

    @BeforeEach
    void open() throws IOException, InterruptedException {
        Mocks.reset("");
        Mocks.blink("p2", "mock_reset", records.toString());
        hardware = Rack.open(Mocks.allReal(), clock);
        devices = hardware.devices();
        probes = hardware.probes();
    }

    @AfterEach
    void close() {
        if (hardware != null) {
            hardware.close();
            Mocks.assertReleased();
            assertThat(Mocks.get("ao", 2, 0)).isZero();
        }
    }

    @Override
    boolean isLit() {
        return Mocks.modulatorVolts() != 0 && Mocks.isShutterOpen();
    }

    @Override
    void setInterlockClosed(boolean closed) {
        Mocks.set("interlock_open", 1, closed ? 0 : 1);
    }

    @Override
    void assertShowing(PhaseFrame frame) throws IOException {
        try (Stream<Path> files = Files.list(records)) {
            assertThat(Arrays.mismatch(
                            Files.readAllBytes(files.sorted().toList().getLast()), frame.grey()))
                    .isEqualTo(-1);
        }
    }

    @Test
    void aCutWritesEverySafeLevel() {
        Track ramp = Track.computed(30_000_000, k -> 1 + k / 1e7);
        Pins pins = PointStream.centred(RigFile.reference().rig().aod().orElseThrow(), 50 * ramp.samples());
        devices.modulator()
                .play(
                        new Waveform(
                                RATE_HZ,
                                Track.chain(Track.level(1, ramp.samples() - 1), Track.level(0, 1)),
                                Optional.of(new Waveform.Mirrors(ramp, ramp)),
                                Optional.of(pins),
                                false),
                        Modulator.Start.NOW);
        await(() -> devices.galvos().held().x() > 1);
        assertThat((int) Mocks.get("lines", 3, 0) & Pins.AOD_PATH).isNotZero();
        devices.modulator().cut();
        Mocks.assertDark();
        assertThat(Mocks.get("ao", 2, 0)).isEqualTo(devices.galvos().held().x());
        assertThat(Mocks.get("lines", 3, 0)).isEqualTo(Pins.CS | Pins.MASTER_RESET);
    }

    @Test
    void anUnderflowGoesDarkWithNobodyAskingAndCarriesTheVendorsText() throws InterruptedException {
        light();
        Mocks.daq("mock_stall", "DAQmxGetWriteSpaceAvail");
        Thread.sleep(600);
        assertThat(Mocks.modulatorVolts())
                .as("a starved output holds its last sample")
                .isEqualTo(1);
        Mocks.daq("mock_stall", "");
        await(() -> Mocks.modulatorVolts() == 0);
        assertThatThrownBy(() -> devices.modulator().playback())
                .hasMessageContainingAll("-200290", "daqmx.modulator", "old samples");
        playThrough(pulse(0.001));
    }

    @Test
    void aCutDoesNotWaitForACallThatHangs() {
        light();
        Mocks.daq("mock_stall", "DAQmxIsTaskDone");
        await(() -> Mocks.count("stalled") == 1);
        try {
            devices.modulator().cut();
            assertThat(Mocks.modulatorVolts()).isZero();
        } finally {
            Mocks.daq("mock_stall", "");
        }
        await(() -> Mocks.count("timed_tasks") == 1);
    }

    @Test
    void aCutFromAnotherThreadKeepsAWaveformThatIsLoadingFromStarting() {
        Mocks.daq("mock_stall", "DAQmxWriteAnalogF64");
        var playing = CompletableFuture.runAsync(() -> devices.modulator().play(pulse(60), Modulator.Start.NOW));
        await(() -> Mocks.count("stalled") == 1);
        devices.modulator().cut();
        Mocks.daq("mock_stall", "");
        playing.join();
        assertThat(devices.modulator().playback()).isEqualTo(new Modulator.Playback(false, OptionalLong.empty()));
        Mocks.assertDark();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aBoardThatVanishesEndsDarkAndWorksAgainWhenItReturns(int board) {
        light();
        devices.shutter().open(200_000_000);
        Mocks.set("gone", board, 1);
        await(() -> catchThrowable(() -> devices.modulator().playback()) != null);
        var light = new LightSwitch(devices, RigFile.reference().rig().supervision());
        await(() -> light.dark().orElse("").contains("NI-DAQmx error"));
        await(() -> !isLit());
        Mocks.set("gone", board, 0);
        await(() -> light.dark().isEmpty());
        Mocks.assertDark();
        light();
    }
}
