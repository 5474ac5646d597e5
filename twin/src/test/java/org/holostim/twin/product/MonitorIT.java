package org.holostim.twin.product;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.holostim.controller.files.Png;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.device.PhaseFrame;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The monitor driver on an X server of its own, whose screen is a file. */
class MonitorIT extends InALab {
    /** An odd width, which a wrong row alignment would shear. */
    private static final int WIDTH = 641;

    private static final int HEIGHT = 480;
    private static final String LIMITS =
            "limits = {target_power_mw = 10, total_power_mw = 10, command_energy_mj = 500, average_power_mw = 100}";

    private final PhaseFrame correction = new PhaseFrame(WIDTH, HEIGHT);
    private Lab.Run screen;

    @BeforeEach
    void startScreen() throws IOException, InterruptedException {
        screen = lab.start(
                Lab.tool("Xvfb"),
                "-displayfd",
                1,
                "-nolisten",
                "tcp",
                "-noreset",
                "-screen",
                0,
                WIDTH + "x" + HEIGHT + "x24",
                "-fbdir",
                lab.folder);
        Lab.await(() -> screen.out().endsWith("\n"), screen::err);
        lab.environment.put("DISPLAY", ":" + screen.out().strip());
        new SplittableRandom(1).nextBytes(correction.grey());
        Files.write(lab.folder.resolve("flat.png"), Png.of(correction));
        Files.write(
                lab.folder.resolve("panel.lut"),
                IntStream.range(0, 256)
                        .mapToObj(grey -> grey + " " + (255 - grey))
                        .toList());
        Files.writeString(lab.folder.resolve("rig.toml"), """
                slm = {driver = "monitor", width_px = 641, height_px = 480, pupil_px = 480, refresh_hz = 60, lut = "panel.lut", correction = "flat.png"}
                monitor.screen = 1
                """ + LIMITS);
    }

    /** So that it takes its lock file and socket with it. */
    @AfterEach
    void endScreen() {
        if (screen != null) {
            screen.process().destroy();
            screen.process().onExit().join();
        }
    }

    private Lab.Run serve() throws IOException, InterruptedException {
        return lab.start(Lab.LAUNCHER, "serve", "--rig", "rig.toml", "--listen", "127.0.0.1:" + lab.port)
                .says("Ready");
    }

    /** Undoes the table and the correction. The file is in the X window dump format. */
    private String frameOnScreen() throws IOException {
        ByteBuffer dump = ByteBuffer.wrap(Files.readAllBytes(lab.folder.resolve("Xvfb_screen0")));
        int first = dump.getInt(0) + 12 * dump.getInt(76);
        int rowBytes = dump.getInt(48);
        dump.order(ByteOrder.nativeOrder());
        var frame = new PhaseFrame(WIDTH, HEIGHT);
        for (int i = 0; i < WIDTH * HEIGHT; i++) {
            int rgb = dump.getInt(first + i / WIDTH * rowBytes + 4 * (i % WIDTH)) & 0xFFFFFF;
            if (rgb != (rgb & 255) * 0x010101) {
                return "colour at pixel " + i;
            }
            frame.grey()[i] = (byte) (255 - (rgb & 255) - correction.grey()[i]);
        }
        return frame.checksum();
    }

    @Test
    void theScreenHoldsEachFrameExactlyAndAResizeIsAFault() throws IOException, InterruptedException {
        serve();
        Lab.Run ear = lab.listen();
        ear.status("idle", false);
        assertThat(frameOnScreen()).isEqualTo(new PhaseFrame(WIDTH, HEIGHT).checksum());
        for (int i = 1; i <= 2; i++) {
            lab.command(Commands.prepare("p" + i, Lab.CELLS.subList(0, i)));
            assertThat(ear.replies("p" + i, 1).getFirst().get("frame_crc").asString())
                    .isEqualTo(frameOnScreen());
        }

        lab.light(ear, "lit");
        String xrandr = Lab.tool("xrandr");
        assertThat(lab.start(xrandr, "--newmode", "small", 0, 320, 0, 0, 0, 240, 0, 0, 0)
                        .exit())
                .isZero();
        assertThat(lab.start(xrandr, "--addmode", "screen", "small").exit()).isZero();
        assertThat(lab.start(xrandr, "--output", "screen", "--mode", "small").exit())
                .isZero();
        assertThat(ear.outcome("lit")).isEqualTo("failed device");
        assertThat(ear.status("fault", false).at("/reason/message").asString()).contains("320 x 240");
        lab.command(Commands.of("reset", "reset"));
        assertThat(ear.outcome("reset")).isEqualTo("failed device");
    }

    @Test
    void aLostScreenIsAFaultAndTheControllerLivesToGoDark() throws IOException, InterruptedException {
        Lab.Run controller = serve();
        Lab.Run ear = lab.listen();
        ear.status("idle", false);
        lab.light(ear, "lit");
        endScreen();
        assertThat(ear.outcome("lit")).isEqualTo("failed device");
        assertThat(ear.status("fault", false).at("/reason/message").asString()).contains("X server has gone");
        controller.signal("TERM");
        assertThat(controller.exit()).isZero();
    }

    @Test
    void theDoctorListsTheScreenAndAnotherSizeIsRefused() throws IOException, InterruptedException {
        Lab.Run doctor = lab.start(Lab.LAUNCHER, "doctor", "--rig", "rig.toml");
        assertThat(doctor.exit()).as(doctor.out()).isZero();
        assertThat(doctor.out()).contains("1 \"screen\", 641 x 480");
        Files.writeString(
                lab.folder.resolve("rig.toml"), "slm.driver = 'monitor'\nmonitor.screen = 'screen'\n" + LIMITS);
        assertThat(lab.start(Lab.LAUNCHER, "serve", "--rig", "rig.toml", "--listen", "127.0.0.1:" + lab.port)
                        .says("is not the SLM's 1920 x 1152")
                        .exit())
                .isEqualTo(1);
    }
}
