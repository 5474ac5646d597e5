package org.holostim.controller.hardware;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.holostim.controller.cli.Cli;
import org.holostim.controller.cli.Main;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.journal.Inheritance;
import org.holostim.controller.journal.MemoryJournal;
import org.holostim.controller.json.Json;
import org.holostim.controller.loop.LiveLoop;
import org.holostim.controller.loop.Setup;
import org.holostim.controller.protocol.Outbox;
import org.holostim.controller.protocol.Topics;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.Rack;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.hardware.Hardware;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** Outputs that a killed controller left live, as the boards' stand-in sees them. */
class DarkTest {
    @TempDir
    Path folder;

    private final StringWriter err = new StringWriter();

    @BeforeEach
    void leaveTheModulatorLive() throws IOException, InterruptedException {
        Mocks.reset("");
        Mocks.set("ao0", 1, 1.5);
    }

    private int run(String toml, String... words) throws IOException {
        Path rig = Files.writeString(folder.resolve("rig.toml"), toml);
        return Cli.run(
                Main.class,
                new PrintWriter(err),
                new PrintWriter(err),
                Stream.concat(Stream.of(words), Stream.of("--rig", rig.toString()))
                        .toArray(String[]::new));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void darkNeedsNothingButTheWiringEvenAfterTheWatchdogHasExpired(int expired) throws IOException {
        Mocks.set("expired", 1, expired);
        assertThat(run("nonsense = 1\ncalibration.folder = 'gone'\n" + Mocks.daqmx(Mocks.WIRED), "dark"))
                .as(err.toString())
                .isZero();
        Mocks.assertReleased();
    }

    @ParameterizedTest
    @ValueSource(strings = {"shutter_open_high = 'no'", "shuter_open_high = false"})
    void aShutterWhoseSenseIsInDoubtIsLeftAloneButTheModulatorIsNot(String mistake) throws IOException {
        assertThat(run(Mocks.daqmx(Mocks.WIRED + mistake), "dark")).isOne();
        assertThat(err.toString()).contains("daqmx.shutter was left as it is");
        Mocks.assertReleased();
    }

    @ParameterizedTest
    @ValueSource(strings = {"port", "journal", "calibration"})
    void serveGoesDarkBeforeAnythingElseCanFail(String obstacle) throws IOException {
        String toml = Mocks.LIMITS
                + (obstacle.equals("calibration") ? "calibration = {folder = 'gone', version = 3}\n" : "")
                + Mocks.daqmx("laser_off = true\n" + Mocks.WIRED);
        try (var taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String address = "127.0.0.1:" + (obstacle.equals("port") ? taken.getLocalPort() : 0);
            Thread.UncaughtExceptionHandler handler = Thread.getDefaultUncaughtExceptionHandler();
            assertThat(run(
                            toml,
                            "serve",
                            "--listen",
                            address,
                            "--journal",
                            folder.resolve("rig.toml").toString()))
                    .isOne();
            Thread.setDefaultUncaughtExceptionHandler(handler);
        }
        assertThat(err.toString())
                .contains(
                        obstacle.equals("port")
                                ? "cannot listen"
                                : obstacle.equals("journal") ? "for the journal" : "gone");
        Mocks.assertReleased();
    }

    @Test
    void anEmptyFileIsNotTakenForARigWithNoOutputs() throws IOException {
        assertThat(run("\n", "dark")).isOne();
        assertThat(err.toString()).contains("is empty");
    }

    @Test
    void aRunningControllerIsNotDisturbed() throws IOException {
        try (Hardware hardware = Rack.open(Mocks.allReal(), RigClock.system())) {
            hardware.devices().shutter().open(10_000_000_000L);
            assertThat(run(Mocks.daqmx(Mocks.WIRED), "dark")).isOne();
            assertThat(err.toString()).contains("another controller or program is using the boards");
            assertThat(Mocks.isShutterOpen()).isTrue();
        }
    }

    @Test
    void aBladeThatSticksIsAFaultWithTheLightOn() {
        RigFile rig = Mocks.allReal();
        var status = new AtomicReference<JsonNode>(Json.object());
        Outbox outbox = (topic, message) -> status.updateAndGet(last -> topic == Topics.Out.STATUS ? message : last);
        RigClock clock = RigClock.system();
        try (Hardware hardware = Rack.open(rig, clock);
                Solver solver = Backend.CPU.solver(rig.rig());
                var _ = new LiveLoop(
                        new Setup(
                                rig.rig(),
                                hardware.devices(),
                                solver,
                                new MemoryJournal((_, _, _) -> {}),
                                Inheritance.none(),
                                outbox,
                                "test"),
                        clock,
                        _ -> {})) {
            assertThat(status.get().get("light_on").asBoolean()).isFalse();
            Mocks.set("blade_stuck", 1, 1);
            Mocks.await(() -> status.get().get("state").asString().equals("fault"));
            assertThat(status.get().get("light_on").asBoolean()).isTrue();
            Mocks.set("blade_stuck", 1, 0);
            Mocks.await(() -> !status.get().get("light_on").asBoolean());
        }
    }
}
