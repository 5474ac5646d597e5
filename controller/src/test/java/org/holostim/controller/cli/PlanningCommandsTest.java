package org.holostim.controller.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.holostim.controller.json.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class PlanningCommandsTest {
    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private int run(String command, String csv, String... more) throws IOException {
        String file = Files.writeString(folder.resolve("cells.csv"), "x_um,y_um,z_um,power_mw,label\n" + csv)
                .toString();
        return Cli.run(
                new Main(),
                new PrintWriter(out),
                new PrintWriter(err, true),
                Stream.concat(Stream.of(command, file), Stream.of(more)).toArray(String[]::new));
    }

    @Test
    void scanWritesOneCycleAndItsFigures() throws IOException {
        assertThat(run(
                        "scan",
                        "600,-400,0,1,a\n-30,80,3,1,b\n0,0,-4,1,c\n",
                        "--out",
                        folder.resolve("new/wave.csv").toString()))
                .isZero();
        List<String> lines = Files.readAllLines(folder.resolve("new/wave.csv"));
        assertThat(lines.getFirst()).isEqualTo("time_s,x_volts,y_volts");
        assertThat(Double.parseDouble(lines.get(3).split(",", -1)[0])).isEqualTo(4e-6);
        JsonNode figures = Json.MAPPER.readTree(out.toString());
        assertThat(figures.get("rate_hz").asDouble()).isCloseTo(500_000.0 / (lines.size() - 1), within(0.01));
        assertThat(figures.get("useful_fraction").asDouble()).isBetween(0.03, 0.5);
    }

    @Test
    void aCellOutOfReachIsRefusedByItsLineAndName() throws IOException {
        assertThat(run(
                        "scan",
                        "0,0,0,1,a\n1500,0,0,1,far one\n",
                        "--out",
                        folder.resolve("wave.csv").toString()))
                .isOne();
        assertThat(err.toString()).hasLineCount(1).contains("line 3", "\"far one\"", "±1413.0 µm");
        assertThat(folder.resolve("wave.csv")).doesNotExist();
    }

    @Test
    void aodPrintsTheRampsOfEachTarget() throws IOException {
        assertThat(run("aod", "0,0,-1.155,1,a\n20,0,15.4,1,b\n")).isZero();
        JsonNode list = Json.MAPPER.readTree(out.toString());
        assertThat(list.get(0).toString())
                .contains("\"chirp_mhz_per_us\":-0.15,\"bandwidth_mhz\":1.0,\"triggers\":3,\"ramp_us\":6.66667");
        assertThat(list.at("/1/relative_power").asDouble()).isBetween(0.3, 0.5);
        assertThat(list.at("/1/channels/2/start_mhz").asDouble()
                        - list.at("/1/channels/0/start_mhz").asDouble())
                .isCloseTo(20 / 2.024, within(0.01));
    }

    /** With this quarter turn, the user's x is each engine's y, and 100 µm further out. */
    private String rigWithCalibrated(String... engines) throws IOException {
        String fit = """
                {"x": [0, 0, -1, 0], "y": [100, 1, 0, 0], "z": [0, 0, 0, 1], "points": 16, "measured_with": 0, "measurements_crc": "0",
                 "lateral_rms_um": 0, "lateral_worst_um": 0, "axial_rms_um": 0, "axial_worst_um": 0, "time": "2026-01-01T00:00:00Z"}""";
        Files.writeString(
                Files.createDirectory(folder.resolve("fits")).resolve("calibration-0001.json"),
                Stream.of(engines)
                        .map(engine -> ", \"" + engine + "\": " + fit)
                        .collect(Collectors.joining(
                                "", "{\"format\": 1, \"version\": 1, \"time\": \"2026-01-01T00:00:00Z\"", "}")));
        return Files.writeString(folder.resolve("rig.toml"), "calibration.folder = 'fits'")
                .toString();
    }

    @ParameterizedTest
    @ValueSource(strings = {"hologram", "scan", "aod"})
    void aRefusalQuotesTheUsersNumberAndNotTheCalibratedOne(String command) throws IOException {
        List<String> flags = new ArrayList<>(List.of("--rig", rigWithCalibrated("slm", "galvo", "aod")));
        if (!command.equals("aod")) {
            flags.addAll(List.of("--out", folder.resolve("out.png").toString()));
        }
        assertThat(run(command, "1500.25,0,0,1,far\n", flags.toArray(String[]::new)))
                .isOne();
        assertThat(err.toString())
                .contains("x_um of \"far\" is 1500.25, which with the calibration is ")
                .doesNotContain("1600");
    }

    @Test
    void doctorWarnsOfEachEngineThatLacksTheCalibrationWhichAnotherHas() throws IOException {
        var _ = Cli.run(
                new Main(),
                new PrintWriter(out),
                new PrintWriter(err, true),
                "doctor",
                "--rig",
                rigWithCalibrated("slm"));
        assertThat(out.toString().lines().filter(line -> line.contains("WARNING")))
                .satisfiesExactly(
                        line -> assertThat(line).contains("galvo has no calibration"),
                        line -> assertThat(line).contains("aod has no calibration"));
    }
}
