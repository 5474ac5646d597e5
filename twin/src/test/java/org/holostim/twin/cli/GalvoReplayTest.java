package org.holostim.twin.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.galvo.Spiral;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

class GalvoReplayTest extends Replays {
    private static final List<Target> CELLS = List.of(new Target(80, 20, 10, 6), new Target(-60, 95, -25, 9));

    private static ObjectNode spiral(ObjectNode command, double diameterUm, double turns) {
        return command.set(
                "spiral", Json.object().put("diameter_um", diameterUm).put("turns", turns));
    }

    private static ObjectNode paperSpiral() {
        return spiral(Commands.stimulate("s", CELLS, 1000 / 120.0), 50, 5)
                .put("repeats", 12)
                .put("rate_hz", 120);
    }

    @Test
    void bothPublishedSpiralsStayOnTheirPaths() throws IOException {
        assertThat(play(
                        "",
                        spiral(Commands.stimulate("small", CELLS, 20), 10, 3)
                                .put("repeats", 10)
                                .put("rate_hz", 40),
                        paperSpiral()))
                .as(err.toString())
                .isZero();
        assertThat(report().get("stimuli").findValues("path_error_um"))
                .hasSize(2)
                .allMatch(um -> um.asDouble() > 0 && um.asDouble() < 0.5);
    }

    @Test
    void aSlowerMirrorThanBelievedFailsItsPath() throws IOException {
        assertThat(play("truth.mirror_speed = 0.8", paperSpiral())).isOne();
        assertThat(report().at("/stimuli/0/path_error_um").asDouble()).isGreaterThan(0.5);
    }

    @Test
    void theAskedSpiralHasConstantSpeedAndNoJumpWhenItTurnsBack() {
        var spiral = new Spiral(50, 2.3);
        DoubleSummaryStatistics steps = IntStream.range(0, 50_000)
                .mapToDouble(i -> Math.hypot(
                        spiral.offsetUm(0, (i + 1) / 1e4) - spiral.offsetUm(0, i / 1e4),
                        spiral.offsetUm(1, (i + 1) / 1e4) - spiral.offsetUm(1, i / 1e4)))
                .summaryStatistics();
        assertThat(List.of(steps.getMin(), steps.getMax()))
                .allSatisfy(um -> assertThat(um).isCloseTo(spiral.lengthUm() / 1e4, withinPercentage(0.01)));
        assertThat(spiral.offsetUm(0, 1)).isCloseTo(25 * Math.cos(4.6 * Math.PI), within(1e-9));
        assertThat(spiral.offsetUm(1, 1)).isCloseTo(25 * Math.sin(4.6 * Math.PI), within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 35})
    void theGalvosVisitEachTargetAndAreDarkOnTheWay(double zUm) throws IOException {
        List<Target> far = List.of(
                new Target(1200, -900, zUm, 30),
                new Target(0, 0, zUm, 2),
                new Target(5, 5, zUm, 0),
                new Target(-1100, 700, zUm, 10));
        ObjectNode visits = Commands.stimulate("plain", far, 2)
                .put("engine", "galvo")
                .put("repeats", 2)
                .put("rate_hz", 50);
        assertThat(play(
                        "tolerances.path_um = 0.1",
                        visits,
                        spiral(visits.deepCopy().put("id", "swept"), 12, 3)))
                .as(err.toString())
                .isZero();
        assertThat(targets())
                .hasSize(6)
                .allMatch(target -> target.get("lateral_error_um").asDouble() < 0.05);
    }

    @Test
    void aWrongGalvoScaleShowsAsALateralError() throws IOException {
        assertThat(play(
                        "truth.mirror_gain = 1.01",
                        Commands.stimulate("s", List.of(new Target(0, 500, 0, 5)), 2)
                                .put("engine", "galvo")))
                .isOne();
        assertThat(report().at("/stimuli/0/targets/0/delivered/y_um").asDouble())
                .isCloseTo(505, within(0.05));
    }

    @Test
    void aTargetOnTheBlockIsReachedByAnOffset() throws IOException {
        // The second and third leave no room for the smallest shift to either side.
        List<Target> hidden = List.of(
                new Target(0, 0, 0, 5), new Target(12, 0, 1, 5), new Target(-12, 2, -3, 5), new Target(90, 90, 40, 5));
        assertThat(play("", Commands.stimulate("hidden", hidden, 2), Commands.stimulate("clear", CELLS, 2)))
                .as(err.toString())
                .isZero();

        assertThat(targets())
                .hasSize(6)
                .allMatch(target -> target.get("lateral_error_um").asDouble() < 0.3);
    }

    @Test
    void theReportShowsAScansPathAndTracesAndCatchesMissedCells() throws IOException {
        assertThat(replay(EXAMPLES.resolve("scan.jsonl"), "--strict"))
                .as(err.toString())
                .isZero();
        assertThat(Files.readString(folder.resolve("out/report.html")))
                .contains("<polyline class=\"commanded\"", "<polyline class=\"true\"", "<polyline class=\"recorded\"");
        assertThat(report().findValue("lowest_correlation").asDouble()).isGreaterThan(0.9);

        assertThat(replay(EXAMPLES.resolve("scan.jsonl"), "--pictures", "0", "--rig", rig("truth.mirror_speed = 0.9")))
                .isOne();
        assertThat(report().findValues("faults").toString()).contains("missed");
    }
}
