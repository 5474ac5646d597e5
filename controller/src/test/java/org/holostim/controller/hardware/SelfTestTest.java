package org.holostim.controller.hardware;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.holostim.controller.cli.Cli;
import org.holostim.controller.cli.Main;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each check must fail on the fault that it is there for. HilIT has them pass. */
class SelfTestTest {
    @TempDir
    Path folder;

    @BeforeEach
    void reset() throws IOException, InterruptedException {
        Mocks.reset(folder.toString());
    }

    private Map<String, String> findings(String toml, int status, String... options) throws Exception {
        Path rig = Files.writeString(
                folder.resolve("rig.toml"),
                Mocks.LIMITS + "supervision = {watchdog_ms = 200, device_timeout_ms = 1200}\n" + toml);
        Path xml = folder.resolve("out/junit.xml");
        var out = new StringWriter();
        String[] words = Stream.concat(
                        Stream.of("selftest", "--rig", rig.toString(), "--junit", xml.toString()), Stream.of(options))
                .toArray(String[]::new);
        assertThat(Cli.run(new Main() {}, new PrintWriter(out), new PrintWriter(out), words))
                .as(out.toString())
                .isEqualTo(status);
        Map<String, String> rows = out.toString()
                .lines()
                .filter(line -> line.matches(".*\\| (PASS|FAIL|SKIP) .*"))
                .map(line -> line.split(" *\\| *", -1))
                .collect(Collectors.toMap(cells -> cells[1], cells -> cells[2] + " " + cells[3]));
        var document = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(xml.toFile());
        assertThat(document.getElementsByTagName("testcase").getLength()).isEqualTo(rows.size());
        assertThat(document.getElementsByTagName("failure").getLength())
                .isEqualTo(rows.values().stream()
                        .filter(row -> row.startsWith("FAIL"))
                        .count());
        Mocks.assertReleased();
        return rows;
    }

    @Test
    void aBrokenRigFailsEachCheckAndStaysDark() throws Exception {
        Mocks.set("mirror_factor", 0, 0.8);
        Mocks.set("loopback_cut", 0, 1);
        Mocks.set("blade_stuck", 0, 1);
        Mocks.set("watchdog_dead", 0, 1);
        Mocks.set("interlock_open", 0, 1);
        Mocks.set("clock_error", 3, 200e-6);
        Map<String, String> found =
                findings(Mocks.meadowlark("p2", "refresh_hz = 20000", "") + Mocks.daqmx(Mocks.WIRED), 1);
        assertThat(found.get("shutter")).startsWith("FAIL the blade is open");
        assertThat(found.get("watchdog")).startsWith("FAIL it had not expired");
        assertThat(found.get("interlock")).startsWith("FAIL the circuit is open");
        assertThat(found.get("galvo x step"))
                .startsWith("FAIL 2430 Hz (rig file 3040)")
                .contains("stiffness_n_m_per_rad 1.31", "0.00014");
        assertThat(found.get("galvo y step")).startsWith("FAIL 2560 Hz");
        assertThat(found.get("SLM flip")).startsWith("FAIL").endsWith("lower slm.refresh_hz to match");
        assertThat(found.get("trigger loop-back")).startsWith("FAIL the edge");
        assertThat(found.get("DDS waveform")).startsWith("FAIL").contains("lock both");
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.toList()) {
                assertThat(file.toString()).doesNotEndWith("-open");
                if (file.toString().endsWith("Dev1.ao0")) {
                    byte[] volts = Files.readAllBytes(file);
                    assertThat(Arrays.mismatch(volts, new byte[volts.length])).isEqualTo(-1);
                }
            }
        }
    }

    @Test
    void aSimulatedRigsTruthShowsTooAndAMixSaysWhatIsReal() throws Exception {
        Mocks.blink("p2", "mock_fail", "Write_image");
        Map<String, String> found = findings(
                "aod.present = false\ntruth = {mirror_speed = 1.2, trigger_hz = 100}\n"
                        + Mocks.meadowlark("p2", "", ""),
                1,
                "--interlock-s",
                "0.05");
        assertThat(found.get("galvo x step")).startsWith("FAIL simulated: 3650 Hz");
        assertThat(found.get("trigger loop-back")).contains("something else drives it");
        assertThat(found.get("interlock")).contains("never seen to open");
        assertThat(found.get("SLM write")).startsWith("FAIL Meadowlark Write_image failed");
        assertThat(found.get("DDS waveform")).startsWith("SKIP");
    }

    @Test
    void wrongFeedbackIsToldFromAWrongMirror() throws Exception {
        String wiring = Mocks.WIRED.replace("Dev1/ai2", "Dev1/ai7").replaceAll("(?m)^dds.*", "")
                + "laser_off = true\nfeedback_gain = 0.5";
        Map<String, String> found = findings("aod.present = false\n" + Mocks.daqmx(wiring), 1);
        assertThat(found.get("galvo x step")).contains("gain 0.5", "divide daqmx.feedback_gain");
        assertThat(found.get("galvo y step")).contains("does not follow the command");
    }

    @ParameterizedTest
    @CsvSource({"0, 0, PASS the blade was seen closed", "1, 1, FAIL the blade was still open"})
    void aKilledProcessShowsWhetherTheWatchdogOutlivesIt(int mortal, int status, String expected) throws Exception {
        Mocks.set("watchdog_mortal", 0, mortal);
        String wiring = "laser_off = true\nshutter = 'Dev1/port0/line0'\nshutter_sense = 'Dev1/port0/line3'";
        assertThat(findings("aod.present = false\n" + Mocks.daqmx(wiring), status, "--kill")
                        .get("watchdog after a kill"))
                .startsWith(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "0, '', FAIL",
        "1, first_edge_shows = 0, FAIL",
        "0, first_edge_shows = 1, FAIL",
        "1, first_edge_shows = 1, PASS"
    })
    void aPhotodiodeFindsWhichStoredFrameComesFirst(int first, String key, String verdict) throws Exception {
        Mocks.reset("");
        Mocks.blink("1024", "mock_first_edge_shows", first);
        String panel = Mocks.meadowlark(
                "1024",
                "width_px = 1024\nheight_px = 1024\npupil_px = 1024\npreloaded_frames = 752",
                "abi = 'p4'\n" + key);
        String wiring = Mocks.WIRED.replace("Dev4/ai0", "Dev1/ai3").replaceAll("(?m)^(dds|galvo|feedback).*", "")
                + Mocks.FLIP_LINES;
        Map<String, String> found = findings(
                "aod.present = false\ngalvos.present = false\n" + panel + Mocks.daqmx(wiring),
                verdict.equals("PASS") ? 0 : 1,
                "--open-shutter");
        assertThat(found.get("SLM memory")).startsWith(verdict + " the first edge shows frame " + first);
        assertThat(found.get("start and cut")).contains("play to start", "cut to dark");
    }

    @Test
    void looseTimingCablesFail() throws Exception {
        Mocks.reset("");
        Mocks.set("slm_cable_cut", 0, 1);
        String wiring =
                Mocks.WIRED.replace("/PFI1", "/PFI7").replaceAll("(?m)^(dds|galvo|feedback).*", "") + Mocks.FLIP_LINES;
        Map<String, String> found = findings(
                "aod.present = false\ngalvos.present = false\n" + Mocks.meadowlark("p2", "", "") + Mocks.daqmx(wiring),
                1);
        assertThat(found.get("SLM trigger")).startsWith("FAIL the panel did not flip");
        assertThat(found.get("light mark")).startsWith("FAIL two dark pulses noted 0");
    }

    @Test
    void aRigThatDoesNotOpenIsAFailureInTheReport() throws Exception {
        assertThat(findings(Mocks.daqmx("interlock = 'Dev7/port0/line1'"), 1)).containsOnlyKeys("devices");
    }

    @Test
    void theDoctorNamesWhatARigLacks() throws IOException {
        Path rig = Files.writeString(
                folder.resolve("rig.toml"),
                Mocks.LIMITS + Mocks.meadowlark("p3", "", "") + Mocks.daqmx("interlock = 'Dev7/port0/line1'"));
        var out = new StringWriter();
        assertThat(Cli.run(
                        new Main() {}, new PrintWriter(out), new PrintWriter(out), "doctor", "--rig", rig.toString()))
                .isEqualTo(1);
        assertThat(out.toString())
                .contains("JDK", " bits on ", "is on Dev7, but the driver has Dev1 (PCIe-6363)", "are those of p3");
        Mocks.assertReleased();
    }
}
