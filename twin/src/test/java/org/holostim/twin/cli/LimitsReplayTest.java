package org.holostim.twin.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The twin measures light against the limits. A journal replayed on another rig is light that its gate never saw. */
class LimitsReplayTest extends Replays {
    private static final String RIG = "format = 1\nslm.pupil_px = 512\n";
    private static final List<Target> AT_THE_EDGE = List.of(new Target(225, -30, 0, 40));

    private JsonNode stimulus() {
        return report().at("/stimuli/0");
    }

    @Test
    void aReplicaIsAFocusUnlessAFieldStopTakesIt() throws IOException {
        assertThat(play("", Commands.stimulate("a", AT_THE_EDGE, 1))).isOne();
        assertThat(stimulus().at("/strongest_off_target/kind").asString()).isEqualTo("replica");
        assertThat(stimulus().at("/strongest_off_target/percent").asDouble()).isCloseTo(85, within(0.5));
        assertThat(stimulus().at("/strongest_off_target/x_um").asDouble()).isCloseTo(-244.6, within(0.1));
        assertThat(play("optics.field_stop_um = 235", Commands.stimulate("a", AT_THE_EDGE, 1)))
                .isZero();
        assertThat(stimulus().at("/strongest_off_target/percent").asDouble()).isLessThan(1);
    }

    @Test
    void aTargetWhoseConeTheFieldStopCutsStillGetsItsPower() throws IOException {
        assertThat(play(
                        "optics.field_stop_um = 200",
                        Commands.stimulate("a", List.of(new Target(170, 0, 70, 10), new Target(-60, 40, 0, 10)), 1)))
                .as(err.toString())
                .isZero();
        assertThat(report().get("worst_power_error_percent").asDouble()).isLessThan(3);
    }

    @ParameterizedTest(name = "{0} {1}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
   'targets':[T(60,20,9),T(72,20,9)]                       | limits.cell_power_mw = 17   | the soma around
   'targets':[T(60,20,9),T(76,20,9)]                       | limits.cell_power_mw = 9    |
   'targets':[D(60,20,9),D(62,20,9)]                       | limits.cell_power_mw = 16   | the soma around
   'targets':[D(60,20,9),D(85,20,9)]                       | limits.cell_power_mw = 9    |
   'targets':[T(60,20,9),T(64,20,9)],'engine':'galvo'      | limits.cell_power_mw = 9    |
   'targets':[T(60,20,4),T(90,20,9)],'engine':'galvo'      | limits.cell_power_mw = 8    | the soma around (90, 20, 0)
   'targets':[T(30,20,9)],'engine':'aod'                   | limits.cell_power_mw = 8    | the soma around (30, 20, 0)
   'targets':[T(60,20,9)]                                  | BOX(59,70)                  | a target puts 9
   'targets':[T(60,20,9)]                                  | BOX(60.2,70)                |
   'targets':[T(60,20,9)],SPIRAL                           | BOX(64.5,70)                | a target puts
   'targets':[T(60,20,9)],SPIRAL                           | BOX(65.1,70)                |
   'targets':[T(0,20,9),T(60,20,9)],SPIRAL,'engine':'galvo' | BOX(64.5,70)               | a target puts
   'targets':[T(0,20,9),T(60,20,9)],SPIRAL,'engine':'galvo' | BOX(20,40)                 |
   'targets':[T(0,20,9),T(60,20,9)],'type':'scan'          | BOX(50,70)                  | a target puts
   'targets':[T(0,20,9),T(60,20,9)],'type':'scan'          | BOX(20,40)                  |
   'targets':[T(30,20,9)],'engine':'aod'                   | BOX(29,31)                  | a target puts
   'targets':[D(60,20,9)]                                  | BOX(61,70)                  | a target puts
   'targets':[D(60,20,9)]                                  | BOX(65.1,70)                |
   'targets':[T(150,20,9)]                                 | BOX(-330,-310)              | a replica puts 1.9
   'targets':[T(150,20,4)]                                 | BOX(-330,-310)              |
   'targets':[T(150,20,30)]                                | BOX(610,630)                | a replica puts 1.7
   'targets':[D(150,20,9)]                                 | BOX(-330,-310)              | a replica puts
   'targets':[T(60,20,40)]                                 | optics.block_radius_um = 0;BOX(-5,5) | the zero order puts 1.3
   """)
    void lightPastALimitFailsItsStimulus(String fields, String world, String breach) throws IOException {
        String json = fields.replaceAll("([TD])\\(([^,]+),([^,]+),([^)]+)\\)", "{'x_um':$2,'y_um':$3,'power_mw':$4$1}")
                .replace("T}", "}")
                .replace("D}", ",'diameter_um':10}")
                .replace("SPIRAL", "'spiral':{'diameter_um':10,'turns':3}")
                .replace('\'', '"');
        Path journal =
                journal(RIG, Commands.of("a", "stimulate").put("duration_ms", 5).setAll((ObjectNode)
                        Json.MAPPER.readTree("{" + json + "}")));
        String toml = world.replace(';', '\n')
                .replaceAll(
                        "BOX\\((.+),(.+)\\)",
                        "keep_out = [{ name = 'v', min_um = [$1, -50, -9], max_um = [$2, 50, 9] }]");
        int status = replay(journal, "--pictures", "0", "--rig", rig(RIG + toml));
        assertThat(stimulus().get("faults").valueStream().map(JsonNode::asString))
                .hasSize(breach == null ? 0 : 1)
                .allSatisfy(fault -> assertThat(fault).startsWith(breach));
        assertThat(status).isEqualTo(breach == null ? 0 : 1);
    }

    @Test
    void theLeakIsMeasuredFromTheShutterAndCountsTowardTheCommandsEnergy() throws IOException {
        String leaky = RIG + "laser.power_table = [[0, 3], [0.5, 900], [2, 6000]]\n";
        Path journal = journal(
                leaky,
                Commands.stimulate("a", List.of(new Target(60, 20, 0, 6)), 10)
                        .put("repeats", 11)
                        .put("rate_hz", 5));
        assertThat(replay(journal, "--pictures", "0")).isZero();
        assertThat(stimulus().get("leak_ms").asDouble()).isCloseTo(1900, within(1.0));
        assertThat(stimulus().get("leak_mj").asDouble())
                .isCloseTo(1.9 * 3 * 6 / stimulus().get("laser_mw").asDouble(), withinPercentage(1));
        assertThat(replay(journal, "--pictures", "0", "--rig", rig(leaky + "limits.command_energy_mj = 4")))
                .isOne();
        assertThat(stimulus().at("/faults/0").asString()).contains("command_energy_mj is 4", "leaked");
    }

    @Test
    void allThatTheFirstReleaseLetThroughIsSeenForWhatItWas() throws Exception {
        assertThat(replay(
                        Path.of(getClass()
                                .getResource("/release-0.1.0/over-limits/journal")
                                .toURI()),
                        "--pictures",
                        "0"))
                .isOne();
        assertThat(report().get("stimuli")).allSatisfy(stimulus -> {
            assertThat(stimulus.get("passed").asBoolean())
                    .as(stimulus.get("id").asString())
                    .isFalse();
            assertThat(stimulus.get("on_targets_mw").asDouble())
                    .isLessThanOrEqualTo(stimulus.get("in_sample_mw").asDouble());
        });
        List<JsonNode> merged = targets()
                .filter(target -> target.get("faults").toString().contains("merged"))
                .toList();
        assertThat(merged)
                .hasSizeGreaterThan(1)
                .allSatisfy(target ->
                        assertThat(target.get("targets_in_focus").asInt()).isGreaterThan(1));
    }

    @Test
    void aScriptThatDeliveredNothingHasNotPassed() throws IOException {
        assertThat(replay(script(Commands.stimulate("a", List.of(new Target(60, 20, 0, 500)), 1))))
                .isZero();
        assertThat(report().get("passed").asBoolean()).isFalse();
    }
}
