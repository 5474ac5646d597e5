package org.holostim.controller.hardware;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.safety.LightSwitch;
import org.holostim.controller.startup.Rack;
import org.holostim.drivers.ad9959.PointStream;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.daqmx.DaqDevices;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.device.Shutter;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.hardware.Hardware;
import org.holostim.sim.devices.SimulatedRig;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DaqmxTest {
    private final RigClock clock = RigClock.system();

    @BeforeEach
    void reset() throws IOException, InterruptedException {
        Mocks.reset("");
    }

    @AfterEach
    void nothingIsLeft() {
        Mocks.assertReleased();
    }

    @Test
    void aSlowStartIsDatedRightlyThoughNoThreadLooksAgainUntilTheEnd() {
        var startedNanos = new AtomicLong();
        var starved = new RigClock() {
            @Override
            public long nowNanos() {
                if (Thread.currentThread().getName().equals("daq-stream") && startedNanos.get() > 0) {
                    LockSupport.parkNanos(100_000_000);
                }
                long nanos = clock.nowNanos();
                if (startedNanos.get() < 0
                        && StackWalker.getInstance()
                                .walk(calls -> calls.anyMatch(
                                        call -> call.getMethodName().equals("start")))) {
                    LockSupport.parkNanos(500_000_000);
                    startedNanos.set(clock.nowNanos());
                }
                return nanos;
            }

            @Override
            public Instant wallTime() {
                return clock.wallTime();
            }
        };
        try (Hardware hardware = Rack.open(rig("", Mocks.WIRED), starved)) {
            Modulator modulator = hardware.devices().modulator();
            startedNanos.set(-1);
            modulator.play(new Waveform(500_000, Track.level(0, 25_000)), Modulator.Start.NOW);
            Mocks.await(() -> !modulator.playback().active());
            assertThat(modulator.playback().startNanos().orElseThrow()).isGreaterThan(startedNanos.get() - 1_000_000);
        }
    }

    private static RigFile rig(String top, String wiring) {
        return Mocks.rig(top + "\n" + Mocks.daqmx("laser_off = true\n" + wiring));
    }

    /** Opens the boards, lights every line, and goes dark as the controller does. Returns whether an error came up. */
    private boolean session(RigFile rig) {
        Track lit = Track.chain(Track.level(1, 1999), Track.level(0, 1));
        var mirrors = new Waveform.Mirrors(lit, lit);
        Pins pins = PointStream.centred(rig.rig().aod().orElseThrow(), 100_000);
        try (Hardware hardware = Rack.open(rig, clock)) {
            Devices devices = hardware.devices();
            var light = new LightSwitch(devices, rig.rig().supervision());
            try {
                light.openShutter();
                devices.modulator()
                        .play(
                                new Waveform(500_000, lit, Optional.of(mirrors), Optional.of(pins), true),
                                Modulator.Start.NOW);
                Mocks.await(() -> !light.playback().active());
                devices.modulator().play(DeviceContract.pulse(0.5), Modulator.Start.NOW);
                assertThat(light.feedWatchdog()
                                && devices.interlock().isClosed()
                                && devices.frameCounter().currentFrame() >= 0)
                        .isTrue();
                return light.dark().isPresent();
            } finally {
                var _ = light.dark();
                Mocks.assertDark();
            }
        } catch (DeviceException e) {
            assertThat(e).hasMessageContaining("The test made this call fail");
            return true;
        }
    }

    @Test
    void anErrorAtAnyCallEndsDarkAndLeaksNothing() throws IOException, InterruptedException {
        RigFile rig =
                rig("slm = {width_px = 8, height_px = 8, pupil_px = 8}\nsupervision.watchdog_ms = 10000", Mocks.WIRED);
        int[] codes = {-200290, -200284, -200292, -200560, -50103, -200045};
        int reported = 0;
        int call = 0;
        for (int beyond = 0; beyond < 3; call++) {
            Mocks.reset("");
            Mocks.set("free_of_cost", 0, 1);
            Mocks.daq("mock_fail", "", call, codes[call % codes.length]);
            reported += session(rig) ? 1 : 0;
            Mocks.assertReleased();
            beyond += Mocks.count("failure_waits");
        }
        // The rest were safe values, which are tried twice, or stops.
        assertThat(call).isGreaterThan(150);
        assertThat(reported).isGreaterThan(call / 2);
    }

    @Test
    void aSecondControllerIsRefusedBeforeItTouchesAnOutput() {
        try (Hardware first = Rack.open(rig("", Mocks.WIRED), clock)) {
            first.devices().shutter().open(DeviceContract.LONG_NANOS);
            assertThatThrownBy(() -> Rack.open(rig("", Mocks.WIRED), clock)).hasMessageContaining("another controller");
            assertThat(Mocks.isShutterOpen()).isTrue();
        }
    }

    @Test
    void aSecondControllerIsRefusedWithoutAnInterlockToo() {
        String wiring = "shutter = 'Dev1/port0/line0'";
        try (var _ = Rack.open(rig("", wiring), clock)) {
            assertThatThrownBy(() -> Rack.open(rig("", wiring), clock))
                    .hasMessageContainingAll("another controller", "-200587");
        }
    }

    @Test
    void aLineThatIsAlreadyTakenShowsAtStartUp() {
        try (var _ = Rack.open(rig("", "shutter = 'Dev1/port0/line4'"), clock)) {
            assertThatThrownBy(() -> Rack.open(
                            rig(
                                    "",
                                    "modulator = 'Dev1/ao0'\nlight = 'Dev1/port0/line4'\ntrigger = '/Dev1/PFI0'\npmt = 'Dev1/ai0'"),
                            clock))
                    .hasMessageContaining("-200587 in daqmx.light");
        }
    }

    @Test
    void anExpiredWatchdogIsClearedWhicheverCodeItGives() {
        try (Hardware hardware = Rack.open(rig("", Mocks.WIRED), clock)) {
            Shutter shutter = hardware.devices().shutter();
            shutter.open(DeviceContract.LONG_NANOS);
            Mocks.set("expired", 1, 1);
            shutter.close();
            Mocks.assertDark();
            shutter.open(DeviceContract.LONG_NANOS);
            assertThat(shutter.feed()).isTrue();
        }
    }

    @Test
    void inputsHaveTheirOwnTerminalsAndAWarningIsPassedOnOnce() {
        RigFile rig =
                rig("", Mocks.WIRED + "pmt_terminals = 'rse'\nfeedback_terminals = 'nrse'\npmt_range_volts = 0.5");
        var simulated = new SimulatedRig(rig.rig(), rig.truth(), clock, _ -> {});
        List<String> warnings = new ArrayList<>();
        try (var daq = new DaqDevices(
                rig.wiring().daq(), rig.rig(), simulated.devices(), simulated.probes(), clock, warnings::add)) {
            Devices devices = daq.with(simulated.devices().slm());
            devices.modulator().play(DeviceContract.pulse(10), Modulator.Start.NOW);
            devices.modulator().cut();
            devices.modulator()
                    .play(
                            new Waveform(
                                    500_000, Track.of(new double[] {1, 0}), Optional.empty(), Optional.empty(), true),
                            Modulator.Start.NOW);
            Mocks.await(() -> !devices.modulator().playback().active());
            assertThat(devices.digitiser().read().pmt()[0]).isEqualTo(0.5);
            assertThat(List.of(Mocks.get("terminals", 0, 0), Mocks.get("terminals", 0, 1)))
                    .containsExactly(10083.0, 10078.0);
            assertThat(warnings).singleElement().asString().contains("warning 200011", "settle");
        }
    }

    @Test
    void startingDarkensWhatAKilledControllerLeft() {
        Mocks.set("ao0", 1, 1.5);
        Mocks.set("expired", 1, 1);
        try (Hardware hardware = Rack.open(rig("", Mocks.WIRED), clock)) {
            Mocks.assertDark();
            hardware.devices().shutter().open(1_000_000_000);
            assertThat(Mocks.isShutterOpen()).isTrue();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            laser.sample_rate_hz = 300000  | x        | x        | its nearest is 303030.303
            laser.sample_rate_hz = 1000000 | x        | x        | -200332 in daqmx.feedback_x, feedback_y
                                           | Dev2/ao4 | Dev9/ao4 | device identifier is invalid
                                           | Dev4/ai0 | Dev2/ai0 | -200170 in daqmx.pmt
                                           | /PFI0    | /RTSI9   | cannot make this route
                                           | port0_16 | port0    | has 8 lines, and the chip needs 13
            """)
    void whatTheBoardsCannotDoIsRefusedAtStartUp(String top, String from, String to, String complaint) {
        RigFile rig = rig(top == null ? "" : top, Mocks.WIRED.replace(from, to));
        assertThatThrownBy(() -> Rack.open(rig, clock))
                .isInstanceOf(DeviceException.class)
                .hasMessageContaining(complaint);
    }

    @Test
    void aBoardWithNoWatchdogGetsAWarningAndAThread() {
        RigFile rig = rig("", "shutter = 'Dev2/port0/line0'");
        var simulated = new SimulatedRig(rig.rig(), rig.truth(), clock, _ -> {});
        List<String> warnings = new ArrayList<>();
        try (var daq = new DaqDevices(
                rig.wiring().daq(), rig.rig(), simulated.devices(), simulated.probes(), clock, warnings::add)) {
            assertThat(warnings).anyMatch(warning -> warning.contains("Dev2 has no watchdog"));
            assertThat(daq.probes().watchdog()).isEmpty();
            Shutter shutter = daq.with(simulated.devices().slm()).shutter();
            shutter.open(DeviceContract.LONG_NANOS);
            assertThat(Mocks.get("lines", 2, 0)).isEqualTo(1);
            shutter.open(20_000_000);
            Mocks.await(() -> Mocks.get("lines", 2, 0) == 0);
        }
    }

    @Test
    void thePhotomultiplierIsInStepWithTheLightAndScaled() {
        try (Hardware hardware = Rack.open(rig("", Mocks.WIRED + "pmt_gain = -2"), clock)) {
            Devices devices = hardware.devices();
            devices.modulator()
                    .play(
                            new Waveform(
                                    500_000,
                                    Track.of(new double[] {0.25, 0, 1, 0.5, 0}),
                                    Optional.empty(),
                                    Optional.empty(),
                                    true),
                            Modulator.Start.NOW);
            Mocks.await(() -> !devices.modulator().playback().active());
            assertThat(Stream.generate(devices.digitiser()::read)
                            .takeWhile(block -> block.samples() > 0)
                            .flatMapToDouble(block -> Arrays.stream(block.pmt()))
                            .toArray())
                    .containsExactly(new double[] {-0.5, 0, -2, -1, 0}, within(0.0));
        }
    }
}
