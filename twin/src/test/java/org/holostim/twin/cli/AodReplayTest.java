package org.holostim.twin.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.aod.Triggering;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.rig.AodSpec;
import org.holostim.drivers.rig.Truth;
import org.holostim.twin.check.DepthResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class AodReplayTest extends Replays {
    private static ObjectNode aod(String id, List<Target> targets, double durationMs) {
        return Commands.stimulate(id, targets, durationMs).put("engine", "aod");
    }

    /** Over the whole field and depth, with chirps for each count of triggers. */
    private static List<Target> scattered(double extentUm) {
        var random = new SplittableRandom(4);
        return DoubleStream.of(0, 0.2, -0.7, 1.1, -1.5, 1.9, -3, 7.7, -7.7, 15.4, -15.4, 0)
                .mapToObj(z -> new Target(
                        random.nextDouble(-extentUm, extentUm),
                        random.nextDouble(-extentUm, extentUm),
                        z,
                        random.nextDouble(1, 10)))
                .toList();
    }

    @ParameterizedTest(name = "{0}, {1}, {2}")
    @CsvSource({
        "multi,mirrored,20",
        "multi,hidden-rise,20",
        "single,mirrored,20",
        "single,hidden-rise,20",
        "flat,mirrored,20",
        "flat,hidden-rise,20",
        "multi,mirrored,26",
        "multi,hidden-rise,18"
    })
    void fromThePinsAloneEachFocusIsInPlaceAndHasItsPower(String trigger, String fallingRamp, int dwellUs)
            throws IOException {
        String toml = "dds.falling_ramp = \"" + fallingRamp + "\"\naod.dwell_us = " + dwellUs
                + "\ntolerances = { lateral_um = 0.5, axial_um = 0.5 }";
        assertThat(play(
                        toml,
                        aod("a", scattered(50), 1)
                                .put("trigger", trigger)
                                .put("repeats", 3)
                                .put("rate_hz", 300)))
                .as(err.toString())
                .isZero();

        assertThat(targets())
                .hasSize(12)
                .allMatch(target -> target.get("ghost_percent").asDouble() == 0);
    }

    @Test
    void thePapersStackIsPlacedByTheGalvosAndPlotted() throws IOException {
        assertThat(replay(EXAMPLES.resolve("aod.jsonl"), "--strict"))
                .as(err.toString())
                .isZero();
        assertThat(targets()
                        .skip(3)
                        .map(target ->
                                Math.round(10 * target.at("/delivered/z_um").asDouble()))
                        .distinct())
                .containsExactly(-154L, -77L, 0L, 77L, 154L);
        assertThat(targets()
                        .skip(3)
                        .mapToDouble(target -> target.at("/delivered/x_um").asDouble())
                        .summaryStatistics())
                .satisfies(x -> {
                    assertThat(x.getCount()).isEqualTo(2000);
                    assertThat(x.getMin()).isCloseTo(290.5, within(0.01));
                    assertThat(x.getMax()).isCloseTo(309.5, within(0.01));
                });
        assertThat(Files.readString(folder.resolve("out/report.html")))
                .contains("The first dwells&#39; chirps", "single trigger", "multi trigger");
    }

    @Test
    void multiTriggerKeepsSeventyPerCentWhereSingleTriggerFallsOff() {
        AodSpec spec = RigFile.reference().rig().aod().orElseThrow();
        List<DepthResponse.Point> multi = DepthResponse.of(spec, Truth.Scanners.AS_BELIEVED, Triggering.MULTI, 40);
        List<DepthResponse.Point> single = DepthResponse.of(spec, Truth.Scanners.AS_BELIEVED, Triggering.SINGLE, 40);

        assertThat(multi.subList(10, 31)).allMatch(point -> point.passed() > 0.7 && point.focused() > 0.7);
        assertThat(single.get(10).passed())
                .isLessThan(0.25)
                .isCloseTo(single.get(30).passed(), within(0.005));
        double[] gains = IntStream.range(20, 41)
                .mapToDouble(i -> multi.get(i).passed() / single.get(i).passed())
                .toArray();
        assertThat(gains).isSorted();
        assertThat(gains[0]).isCloseTo(1, within(1e-9));
        assertThat(gains[20]).isBetween(4.5, 5.0);
    }

    @Test
    void aRampForcedUnderTheAccessTimeShowsItsGhost() throws IOException {
        assertThat(play(
                        "aod.access_us = 2\ntruth.aod_access = 2",
                        aod("a", List.of(new Target(10, 0, 7.7, 5), new Target(0, 10, 0, 5)), 1)))
                .isOne();
        JsonNode chirped = report().at("/stimuli/0/targets/0");
        assertThat(chirped.get("faults").toString()).contains("ghost");
        assertThat(chirped.get("ghost_distance_um").asDouble())
                .as("2 MHz of deflection")
                .isCloseTo(4.05, within(0.01));
        assertThat(report().at("/stimuli/0/targets/1/ghost_percent").asDouble()).isZero();
    }

    @Test
    void aNarrowerAcceptanceThanBelievedShowsAsLostPower() throws IOException {
        assertThat(play(
                        "truth.aod_acceptance = 0.7",
                        aod("a", List.of(new Target(0, 0, 0, 5), new Target(0, 0, 15, 5)), 1)))
                .isOne();
        assertThat(targets().map(target -> target.get("faults").toString())).containsExactly("[]", "[\"power\"]");
    }

    @Test
    void enginesMixInOneTriggeredSequence() throws IOException {
        List<Target> cells = List.of(new Target(40, 20, 0, 5), new Target(10, -30, 0, 5));
        List<ObjectNode> steps = Stream.of("aod", "slm", "galvo", "aod", "slm")
                .map(engine -> Commands.step(cells, 2).put("engine", engine))
                .toList();
        assertThat(play("truth.trigger_hz = 20", Commands.sequence("s", steps).put("advance", "trigger")))
                .as(err.toString())
                .isZero();
        assertThat(report().get("stimuli").findValuesAsString("engine"))
                .containsExactly("aod", "slm", "galvo", "aod", "slm");
    }
}
