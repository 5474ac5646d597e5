package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.holostim.controller.loop.TestRig.CELLS;
import static org.holostim.controller.loop.TestRig.outcome;

import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.statistics.Statistics;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.JournalWriter;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.sim.galvo.Mirror;
import org.holostim.sim.galvo.MirrorPair;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** What the galvos and the AODs are allowed to do. The twin's tests show where their light goes. */
class EnginesTest {
    private static ObjectNode command(String fields) {
        String spiral = "\"spiral\":{\"diameter_um\":20,\"turns\":3}";
        return Commands.of("a", "stimulate").put("duration_ms", 10).setAll((ObjectNode) Json.MAPPER.readTree("{"
                + fields.replace("SPIRAL", spiral)
                        .replaceAll(
                                "@\\(([^,]+),([^,]+),([^,]+),([^,)]+)\\)",
                                "{\"x_um\":$1,\"y_um\":$2,\"z_um\":$3,\"power_mw\":$4}")
                + "}"));
    }

    @ParameterizedTest(name = "{1}")
    @CsvSource(delimiter = '|', textBlock = """
            galvos.present = false | "targets":[@(40,0,0,5)],SPIRAL | unsupported spiral | galvos
            galvos.present = false | "targets":[@(40,0,0,5)],"engine":"galvo" | unsupported engine | galvos
            galvos.present = false | "targets":[@(40,0,0,5)],"type":"scan" | unsupported type | galvos
            galvos.present = false | "targets":[@(60,0,0,5)],"engine":"aod" | out_of_range targets[0].x_um | ±50.0
            aod.present = false | "targets":[@(40,0,0,5)],"engine":"aod" | unsupported engine | AODs
            laser.sample_rate_hz = 44100 | "targets":[@(40,0,0,5)],"engine":"aod" | unsupported engine | whole number
            galvos.max_speed_um_per_us = 0.01 | "targets":[@(40,0,0,5)],SPIRAL | out_of_range spiral | µm/µs
            '' | "targets":[@(40,0,0,5)],SPIRAL,"duration_ms":0.02 | out_of_range spiral | V on the galvos
            '' | "targets":[@(40,0,0,5)],"engine":"aod",SPIRAL | malformed spiral | no effect
            '' | "targets":[@(40,0,0,5)],"trigger":"single" | malformed trigger | no effect
            '' | "targets":[@(40,0,0,5)],"engine":"aod","trigger":"twice" | malformed trigger | multi, single, flat
            '' | "targets":[@(40,0,0,5),@(1500,0,0,5)],"engine":"galvo" | out_of_range targets[1].x_um | galvos' reach
            '' | "targets":[@(40,0,0,5),@(90,0,9,5)],"engine":"galvo" | out_of_range targets[1].z_um | cannot change depth
            '' | "targets":[@(40,0,0,5),@(90,0,0,5)],"engine":"galvo","repeats":2,"rate_hz":50 | out_of_range rate_hz | at most 48.
            '' | "targets":[@(40,0,0,5),@(90,0,0,101)],"engine":"galvo" | limit targets[1].power_mw | 101
            '' | "targets":[@(40,0,0,90),@(90,0,0,90)],"engine":"galvo","duration_ms":3000 | limit duration_ms | 540
            '' | "targets":[@(40,0,0,90),@(0,0,0,90)],"engine":"aod","duration_ms":6000 | limit duration_ms | 540
            '' | "targets":[@(0,0,0,5),@(0,0,16,5)],"engine":"aod" | out_of_range targets[1].z_um | ±15.4
            '' | "targets":[@(0,0,0,5),@(120,0,0,5)],"engine":"aod" | out_of_range targets | spread over 120
            '' | "targets":[@(50,50,15,100)],"engine":"aod","trigger":"single" | out_of_range targets[0].power_mw | out of reach
            '' | "targets":[@(0,0,0,5)],"engine":"aod","duration_ms":7,"raster":{"width_um":20,"height_um":20,"columns":20,"rows":20} | out_of_range duration_ms | 400 points of 20 µs take 8 ms
            '' | "targets":[@(0,0,0,5)],"engine":"aod","raster":{"width_um":20,"height_um":20,"columns":9999,"rows":9999} | too_large raster | limit is 10000
            '' | "targets":[@(0,0,0,5),{"x_um":0,"y_um":-1414,"power_mw":5,"label":"far"}],"type":"scan" | out_of_range targets[1].y_um | "far"
            '' | "targets":[@(0,0,0,5),@(30,0,0,5),@(60,0,40,5)],"type":"scan" | out_of_range targets[2].z_um | plane at 0
            '' | "targets":[@(0,0,0,5),@(300,0,0,5)],"type":"scan","duration_ms":0.02 | out_of_range duration_ms | one cycle
            '' | "targets":[@(0,0,0,100)],"type":"scan","duration_ms":6000 | limit duration_ms | 600
            keep_out = [{name="v",centre_um=[60,0,0],radius_um=11}] | "targets":[@(40,0,0,5)],SPIRAL | limit targets[0] | swept to 1 µm
            keep_out = [{name="v",min_um=[46,6,-5],max_um=[90,90,5]}] | "targets":[@(40,0,0,5)],SPIRAL | limit targets[0] | keep-out
            keep_out = [{name="v",centre_um=[60,0,0],radius_um=14}] | "targets":[@(40,0,0,5)],"type":"scan" | limit targets[0] | keep-out
            keep_out = [{name="v",centre_um=[5,5,0],radius_um=1}] | "targets":[@(0,0,0,5)],"engine":"aod","raster":{"width_um":20,"height_um":20,"columns":2,"rows":2} | limit targets[0] | keep-out
            """)
    void isRefusedByNameAndInTheDark(String toml, String fields, String refusal, String words) {
        try (var rig = new TestRig(toml).armed()) {
            ObjectNode reply = rig.call(command(fields));
            assertThat(outcome(reply) + " " + reply.at("/error/field").asString())
                    .isEqualTo("refused " + refusal);
            assertThat(reply.at("/error/message").asString()).contains(words);
            assertThat(rig.litMs()).isZero();
        }
    }

    @Test
    void theGalvosAreOffsetOnlyForAHiddenTargetAndTheReplySaysSo() {
        try (var rig = new TestRig("slm.pupil_px = 1152").armed()) {
            List<Boolean> moved = new ArrayList<>();
            rig.sample =
                    exposure -> moved.add(exposure.shot().waveform().mirrors().isPresent());
            JsonNode offset = rig.stimulate(List.of(new Target(2, 0, 0, 1), new Target(50, 0, 0, 1)), 1)
                    .get("galvo_offset");
            assertThat(Math.hypot(
                            offset.get("x_um").asDouble() - 2,
                            offset.get("y_um").asDouble()))
                    .as("just clear of the block")
                    .isBetween(8.0, 9.0);
            assertThat(rig.stimulate(List.of(new Target(9, 0, 0, 1), new Target(0, 0, 30, 1)), 1)
                            .has("galvo_offset"))
                    .isFalse();
            assertThat(rig.call(Commands.sequence(
                                    "s",
                                    List.of(
                                            Commands.step(CELLS, 1),
                                            Commands.step(List.of(new Target(0, 0, 0, 1)), 1))))
                            .get("offset_steps"))
                    .hasToString("[1]");
            assertThat(moved).containsExactly(true, false, false, true);
        }
    }

    @Test
    void oneFocusAtATimeIsNotASumOfPowers() {
        try (var rig = new TestRig("limits.total_power_mw = 8").armed()) {
            ObjectNode reply = rig.call(
                    command(
                            "\"targets\":[@(40,0,0,8),@(0,0,0,0),@(90,0,0,2)],\"engine\":\"galvo\",\"repeats\":3,\"rate_hz\":20"));
            assertThat(reply.get("lit_ms").asDouble()).isEqualTo(60).isEqualTo(rig.litMs());
            assertThat(reply.get("energy_mj").asDouble()).isEqualTo(0.3);
            assertThat(rig.events("stimulus").getFirst().get("pulses").asInt()).isEqualTo(3);
        }
    }

    @Test
    void aRoundThatIsCutCountsItsBrightVisitAfterARestartToo(@TempDir Path folder) {
        Instant start = Instant.parse("2030-01-01T00:00:00Z");
        double averageMw;
        try (var rig = new TestRig("", VirtualLoop.Pacing.INSTANT, folder, start, JournalWriter.FILE_BYTES).armed()) {
            rig.send(command("\"targets\":[@(40,0,0,90),@(90,0,0,1)],\"engine\":\"galvo\",\"duration_ms\":1000"));
            rig.pass(1100);
            rig.halt(Code.STOPPED);
            averageMw = rig.statuses.getLast().get("average_power_mw").asDouble();
            assertThat(averageMw).isCloseTo(90.0 / 60, withinPercentage(1));
        }
        try (var rig =
                new TestRig("", VirtualLoop.Pacing.INSTANT, folder, start.plusSeconds(2), JournalWriter.FILE_BYTES)) {
            assertThat(rig.statuses.getLast().get("average_power_mw").asDouble())
                    .isCloseTo(averageMw, withinPercentage(0.1));
        }
    }

    @Test
    void mirrorsThatACutLeftAsideGoHomeBeforeTheNextLight() {
        try (var rig = new TestRig(
                        "laser.shutter_open_ms = 0\nslm = { width_px = 96, height_px = 96, pupil_px = 96, settle_ms = 0, refresh_hz = 100000 }\noptics.block_radius_um = 0")
                .armed()) {
            rig.send(command("\"targets\":[@(900,-700,0,5)],\"engine\":\"galvo\""));
            rig.pass(5);
            rig.halt(Code.STOPPED);
            assertThat(rig.simulated.devices().galvos().held().x()).isCloseTo(900 / 157.0, within(1e-9));

            var worstUm = new DoubleSummaryStatistics();
            rig.sample = exposure -> exposure.shot().forEachRun((first, _, _) -> {
                var mirrors = new MirrorPair(
                        rig.rig.rig().galvos().orElseThrow(),
                        rig.rig.truth().scanners(),
                        exposure.shot().waveform(),
                        exposure.shot().held());
                mirrors.moveTo(first);
                worstUm.accept(Math.hypot(mirrors.beamUm(0), mirrors.beamUm(1)));
            });
            assertThat(outcome(rig.armed().stimulate(CELLS, 1))).isEqualTo("done");
            assertThat(worstUm.getMax()).isBetween(0.0, 0.01);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"SPIRAL", "\"engine\":\"galvo\",SPIRAL", "\"engine\":\"aod\"", "\"type\":\"scan\""})
    void aStopEndsEveryEngineAtOnce(String fields) {
        try (var rig = new TestRig("").armed()) {
            rig.send(command("\"targets\":[@(40,0,0,5),@(10,30,0,5)],\"duration_ms\":500," + fields));
            rig.pass(60);
            rig.halt(Code.STOPPED);
            long stoppedNanos = rig.clock.nowNanos();
            rig.pass(600);
            assertThat(outcome(rig.replyTo("a"))).isEqualTo("failed stopped");
            assertThat(rig.litMs()).isPositive();
            assertThat(rig.flashes.getLast().endNanos()).isLessThanOrEqualTo(stoppedNanos);
        }
    }

    @Property(tries = 150, seed = "55")
    void whateverIsAcceptedKeepsTheGalvosWithinTheirLimits(@ForAll long seed) {
        var random = new SplittableRandom(seed);
        boolean limited = random.nextBoolean();
        try (var rig = new TestRig(
                        limited ? "galvos = { max_speed_um_per_us = 2, max_acceleration_um_per_us2 = 0.05 }" : "")
                .armed()) {
            List<Target> targets = Stream.generate(
                            () -> new Target(1400 * random.nextInt(-2, 3) / 2.0, random.nextDouble(-1400, 1400), 0, 1))
                    .limit(random.nextInt(1, 4))
                    .toList();
            double durationMs = Math.pow(10, random.nextDouble(-1.3, 0.5));
            ObjectNode command = Commands.stimulate("a", targets, durationMs)
                    .put("engine", "galvo")
                    .put("repeats", 3)
                    .put("rate_hz", 1000 / (targets.size() * (durationMs + (random.nextBoolean() ? 0 : 3))));
            if (random.nextBoolean()) {
                command.putObject("spiral")
                        .put("diameter_um", random.nextDouble(1, 60))
                        .put("turns", random.nextDouble(0.25, 6));
            }
            List<Waveform> played = new ArrayList<>();
            rig.sample = exposure -> played.add(exposure.shot().waveform());
            String outcome = outcome(rig.call(command));
            assertThat(outcome).isIn("done", "refused out_of_range");
            Statistics.collect(outcome);
            Statistics.coverage(seen -> seen.check("done").percentage(share -> share > 25));
            for (Waveform waveform : played) {
                Track volts = waveform.mirrors().orElseThrow().x();
                var mirror = new Mirror(
                        rig.rig.rig().galvos().orElseThrow(), 0, rig.rig.truth().scanners(), 2e-6);
                double[] last = new double[2];
                for (long k = 0; k < volts.samples(); k++) {
                    mirror.step(volts.at(k));
                    double speed = (mirror.beamUm() - last[0]) / 2;
                    if (Math.abs(volts.at(k)) > 10
                            || (limited && (Math.abs(speed) > 2 || Math.abs(speed - last[1]) / 2 > 0.05))) {
                        throw new AssertionError(
                                volts.at(k) + " V and " + speed + " µm/µs at sample " + k + " of " + command);
                    }
                    last = new double[] {mirror.beamUm(), speed};
                }
                assertThat(mirror.beamUm()).isCloseTo(0, within(1e-6));
            }
        }
    }
}
