package org.holostim.twin.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.calibration.TestPattern;
import org.holostim.controller.cli.Cli;
import org.holostim.controller.files.CalibrationFolder;
import org.holostim.controller.files.RigCalibration;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.script.Script;
import org.holostim.controller.startup.DemoSession;
import org.holostim.controller.startup.WarmUp;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;
import org.holostim.sim.optics.Picture;
import org.holostim.twin.chart.Slicer;
import org.holostim.twin.check.StimulusCheck;
import org.holostim.twin.replay.Inspector;
import org.holostim.twin.replay.ScriptReplay;
import org.holostim.twin.session.Recording;
import org.holostim.twin.session.Sources;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class CalibrationTest extends Replays {
    private static final String MISALIGNED =
            "truth = {rotation_deg = 3, scale = 1.04, shift_x_um = 8, shift_y_um = -6, shift_z_um = 4, mirror_gain = 0.85}\n";
    private static final String FOLDER = "calibration.folder = 'calibrations'\n";
    private static final List<Target> CELLS = List.of(new Target(120, -70, 15, 5), new Target(-90, 130, -25, 5));

    private StringWriter out = new StringWriter();

    private int run(Object... words) {
        out = new StringWriter();
        return Cli.run(
                new TwinMain(),
                new PrintWriter(out, true),
                new PrintWriter(err, true),
                Stream.concat(Stream.of(words), Stream.of("--rig", folder.resolve("rig.toml")))
                        .map(Object::toString)
                        .toArray(String[]::new));
    }

    private JsonNode printed() {
        return Json.MAPPER.readTree(out.toString());
    }

    private Path table(String engine) {
        return folder.resolve(engine).resolve("pattern.csv");
    }

    /** Lights the pattern under the calibration in force, and gives the camera's stack to this mode. */
    private int fromCamera(String mode, String engine) {
        assertThat(run("calibrate", "pattern", "--engine", engine, "--out", folder.resolve(engine)))
                .isZero();
        Path stack = folder.resolve(engine + ".tif");
        assertThat(run(
                        "twin",
                        "camera",
                        folder.resolve(engine).resolve("pattern.jsonl"),
                        "--out",
                        stack,
                        "--um-per-px",
                        1.25,
                        "--image-size",
                        "420x390"))
                .isZero();
        return run("calibrate", mode, table(engine), "--stack", stack, "--um-per-px", 1.25, "--z-step-um", 3);
    }

    private List<String> versions() throws IOException {
        try (Stream<Path> files = Files.list(folder.resolve("calibrations"))) {
            return files.map(file -> file.getFileName().toString()).sorted().toList();
        }
    }

    /** None of them is a point of the patterns. Three need the galvos beside their own engine, and one is a picture. */
    private static ObjectNode[] everyEngine() {
        List<Target> level = List.of(new Target(180, -120, 0, 5), new Target(-150, 60, 0, 5));
        String picture = DemoSession.script(RigFile.reference()).stream()
                .map(Script.Send.class::cast)
                .filter(send -> send.id().equals("picture"))
                .findFirst()
                .orElseThrow()
                .payload();
        return new ObjectNode[] {
            Commands.stimulate("slm", CELLS, 5),
            Commands.stimulate("on the block", List.of(new Target(8, -6, 4, 5), CELLS.getFirst()), 10)
                    .set("spiral", Json.object().put("diameter_um", 10).put("turns", 2)),
            Commands.stimulate("galvo", level, 1).put("engine", "galvo"),
            Commands.stimulate("scan", level, 5).put("type", "scan"),
            Commands.stimulate("aod", List.of(new Target(20, -15, 6, 5)), 1).put("engine", "aod"),
            Commands.stimulate("aod aside", List.of(new Target(310, -200, 6, 5), new Target(290, -220, -3, 5)), 1)
                    .put("engine", "aod"),
            (ObjectNode) Json.MAPPER.readTree(picture)
        };
    }

    @Test
    void aMisalignedRigFailsIsCalibratedFromCameraImagesAndPasses() throws IOException {
        WarmUp.pictures();
        Files.createDirectory(folder.resolve("calibrations"));
        assertThat(play(MISALIGNED + FOLDER, everyEngine())).isOne();
        assertThat(report().get("failed_stimulus_count").asInt()).isEqualTo(7);
        assertThat(fromCamera("verify", "slm")).isOne();
        assertThat(versions()).isEmpty();

        for (String engine : List.of("slm", "galvo", "aod")) {
            assertThat(fromCamera("fit", engine)).as(err.toString()).isZero();
            assertThat(printed().get("outliers")).isEmpty();
        }

        assertThat(play(MISALIGNED + FOLDER, everyEngine()))
                .as("%s %s", err, report())
                .isZero();
        assertThat(report().get("worst_lateral_error_um").asDouble()).isLessThan(1);
        assertThat(fromCamera("verify", "slm")).isZero();
        assertThat(fromCamera("verify", "galvo")).as(err.toString()).isZero();
        assertThat(versions())
                .containsExactly("calibration-0001.json", "calibration-0002.json", "calibration-0003.json");

        // A real rig's twin knows nothing of the world but its calibration.
        assertThat(play("truth.as_calibrated = true\n" + FOLDER, everyEngine()))
                .as("%s %s", err, report())
                .isZero();
        assertThat(report().get("worst_lateral_error_um").asDouble()).isLessThan(0.3);
        assertThat(play(FOLDER, everyEngine()[0])).isOne();
        assertThat(play(MISALIGNED + FOLDER + "calibration.version = 1", everyEngine()[2]))
                .isOne();
    }

    /** Measured as by a mirrored camera with its axes swapped, in a spreadsheet with decimal commas. */
    private Path measuredByHand() throws IOException {
        Files.createDirectory(folder.resolve("calibrations"));
        rig(FOLDER);
        List<Target> points = TestPattern.of(RigFile.reference().rig(), Steering.SLM, 150, 30, 1)
                .points();
        return Files.writeString(
                folder.resolve("pairs.csv"),
                IntStream.range(0, points.size())
                        .mapToObj(n -> {
                            SamplePoint at = points.get(n).at();
                            return n == 0
                                    ? "p1;1;2;3;;;"
                                    : "p%d;%s;%s;%s;%s;%s;%s"
                                            .formatted(
                                                    n + 1,
                                                    at.xUm(),
                                                    at.yUm(),
                                                    at.zUm(),
                                                    at.yUm() + (n == 4 ? 19 : 10),
                                                    at.xUm(),
                                                    -at.zUm())
                                            .replace('.', ',');
                        })
                        .collect(Collectors.joining(
                                "\n",
                                "Label;X (µm);Y (µm);Z (µm);Measured X (µm);Measured Y (µm);Measured Z (µm)\n",
                                "")));
    }

    @Test
    void aRowOfTotalsIsNoPoint() throws IOException {
        Files.writeString(folder.resolve("rig.toml"), MISALIGNED);
        Path pairs = Files.writeString(
                folder.resolve("pairs.csv"),
                "label,x_um,y_um,measured_x_um,measured_y_um\na,1,2,1,2\nb,3,4,3,4\nTotal,4,6,4,6\n");
        assertThat(run("calibrate", "verify", pairs, "--engine", "slm", "--planar"))
                .isOne();
        assertThat(err.toString()).contains("line 4: this is a row of totals");
    }

    @Test
    void theSameMeasurementsAreNotAppliedTwiceAndTheJournalKeepsWhatWasInForce() throws IOException {
        Path pairs = measuredByHand();
        assertThat(run("calibrate", "fit", pairs)).isOne();
        assertThat(err.toString()).contains("pass --engine");
        for (int version = 1; version <= 2; version++) {
            assertThat(run("calibrate", "fit", pairs, "--engine", "slm")).isZero();
            assertThat(List.of(
                            printed().get("outliers").toString(),
                            printed().get("not_measured").toString()))
                    .containsExactly("[\"p5\"]", "[\"p1\"]");
            assertThat(RigFile.read(folder.resolve("rig.toml"))
                            .rig()
                            .map(Steering.SLM)
                            .sent(new SamplePoint(30, 5, 7))
                            .distanceUm(new SamplePoint(5, 20, -7)))
                    .isLessThan(1e-6);
        }
        assertThat(run("calibrate", "power", EXAMPLES.resolve("meter.csv"), "--verify"))
                .isOne();
        assertThat(run("calibrate", "power", EXAMPLES.resolve("meter.csv"))).isZero();
        assertThat(run("calibrate", "imaging", "--um-per-px", 2, "--image-size", "96x40"))
                .isZero();
        assertThat(run("targets", Files.writeString(folder.resolve("px.csv"), "x_px,y_px\n80,10")))
                .isZero();
        assertThat(out.toString()).endsWith("65,-19,0,1,\n");

        RigFile rig = RigFile.parse(
                FOLDER.replace("calibrations", folder.resolve("calibrations").toString())
                        + "truth.as_calibrated = true",
                "test");
        assertThat(rig.rig().laser().maxPowerMw()).isCloseTo(5200, withinPercentage(1));
        Path journal = folder.resolve("journal");
        ScriptReplay.rehearse(
                Script.read(script(Commands.stimulate("s", CELLS, 1)), rig, _ -> {}),
                rig,
                Instant.now(),
                journal,
                _ -> {});
        Files.move(folder.resolve("calibrations"), folder.resolve("gone"));

        assertThat(replay(journal, "--strict")).as(err.toString()).isZero();
        assertThat(report().get("calibration").asInt()).isEqualTo(4);
        assertThat(run("doctor")).isOne();
        assertThat(err.toString()).contains("cannot read calibration.folder");
        try (Recording recording = Sources.open(journal, Optional.empty(), _ -> {});
                var inspector = new Inspector()) {
            StimulusCheck check = inspector
                    .inspect(recording.stimuli().getFirst().details().episode(), _ -> {})
                    .check();
            for (boolean upright : new boolean[] {false, true}) {
                Picture signal = Slicer.cut(
                                check,
                                rig.rig(),
                                new Slicer.Plane(
                                        CELLS.getFirst().at().plus(-4, upright ? 0 : 2, upright ? 2 : 0),
                                        upright,
                                        41,
                                        21,
                                        0.5))
                        .signal();
                assertThat(signal.at(28, 6)).isEqualTo(signal.max()).isGreaterThan(0.5);
            }
        }
    }

    /** It must never be edited or made again. */
    @Test
    void aFormatOneCalibrationOpens() {
        RigCalibration calibration = new CalibrationFolder(Path.of("src/test/resources/calibration-format-1")).read(4);
        assertThat(calibration.describe()).isEqualTo("version 4 (slm, galvo, aod, power)");
        assertThat(calibration
                        .map(Steering.GALVO)
                        .imaged(new SamplePoint(0, 0, 0))
                        .distanceUm(new SamplePoint(8, -6, 4)))
                .isLessThan(0.2);
    }
}
