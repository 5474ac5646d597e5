package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.holostim.controller.loop.Shorthand.FINE;
import static org.holostim.controller.loop.Shorthand.calibrated;
import static org.holostim.controller.loop.Shorthand.png;
import static org.holostim.controller.loop.Shorthand.stimulate;
import static org.holostim.controller.loop.Shorthand.verdict;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Replies;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** Each case that puts light into a volume stands beside a neighbour that does not. */
class KeepOutsTest {
    private static String box(String min, String max) {
        return "keep_out = [{ name = 'vessel', min_um = [" + min + "], max_um = [" + max + "] }]\n";
    }

    private static JsonNode call(String toml, String fields) {
        try (var rig = new TestRig(FINE + toml).armed()) {
            JsonNode reply = rig.call(stimulate("a", fields));
            assertThat(rig.litMs() > 0).isEqualTo(Replies.isDone(reply));
            return reply;
        }
    }

    private static void assertDepth(JsonNode reply, Double depthUm) {
        assertThat(verdict(reply)).as(reply.toString()).isEqualTo(depthUm == null ? "done" : "refused limit keep_out");
        assertThat(reply.at("/error/depth_um").asDouble(0)).isCloseTo(depthUm == null ? 0 : depthUm, within(0.002));
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
   'targets':[@(80,-2.3,0,5;'diameter_um':18)]               | 4.7
   'targets':[@(80,-7.1,0,5;'diameter_um':18)]               |
   'targets':[@(80,-2.3,0,5)],SPIRAL(18)                     | 4.7
   'targets':[@(80,-7.1,0,5)],SPIRAL(18)                     |
   'targets':[@(80,-2.3,0,5)],SPIRAL(18),'engine':'galvo'    | 4.7
   'targets':[@(80,-6,0,5;'diameter_um':10)],SPIRAL(8)       | 1
   'targets':[@(80,-7.1,0,5;'diameter_um':10)],SPIRAL(8)     |
   'targets':[@(106,-4,0,5;'diameter_um':18)]                | 0.364
   'targets':[@(107,-5,0,5;'diameter_um':18)]                |
   'targets':[@(80,10,19.5,5;'diameter_um':18)]              | 0.5
   'targets':[@(80,10,20.1,5;'diameter_um':18)]              |
   'image':{'png':'ELL','um_per_px':4,'x_um':96,'y_um':-2,'power_mw':5}      | 2
   'image':{'png':'ELL','um_per_px':4,'x_um':102.1,'y_um':-0.1,'power_mw':5} |
   """)
    void aBoxKnowsHowDeepEveryShapeAndSweepReaches(String fields, Double depthUm) {
        // The picture's dark corner may lie in the box.
        assertDepth(call(box("-100, 2, -20", "100, 40, 20"), fields.replace("ELL", png("###/###/.##"))), depthUm);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
   'targets':[@(63,30,0,5;'diameter_um':16)]             | 1
   'targets':[@(61.9,30,0,5;'diameter_um':16)]           |
   'targets':[@(63,30,0,5)],SPIRAL(16)                   | 1
   'targets':[@(61.9,30,0,5)],SPIRAL(16)                 |
   'targets':[@(63,30,0,5)],SPIRAL(16),'engine':'galvo'  | 1
   'targets':[@(61.9,30,0,5)],SPIRAL(16),'engine':'galvo' |
   'targets':[@(63.5,30,0,5)],'type':'scan'              | 1
   'targets':[@(61.9,30,0,5)],'type':'scan'              |
   """)
    void aCalibrationWithUnequalAxesLeavesShapesRound(String fields, Double depthUm) {
        assertDepth(
                call(
                        calibrated("3, 0.7, 0, 0", "-2, 0, 1.2, 0", "0, 0, 0, 1", "slm", "galvo")
                                + box("70, -200, -20", "110, 200, 20"),
                        fields),
                depthUm);
    }

    @ParameterizedTest
    @CsvSource({"2.4, 0.6", "3.1,"})
    void aCalibrationThatTiltsTheFieldTiltsADiscIntoAVolumeAboveIt(double floorUm, Double depthUm) {
        // The SLM's plane rises by a tenth along x, and so by 3 µm to the disc's rim.
        assertDepth(
                call(
                        calibrated("0, 1, 0, 0", "0, 0, 1, 0", "0, -0.1, 0, 1", "slm")
                                + box("0, -200, " + floorUm, "200, 200, 30"),
                        "'targets':[@(80,30,0,5;'diameter_um':60)]"),
                depthUm);
    }

    @Test
    void aScanIsJudgedWhereverItsBeamGetsWithinALitSample() {
        String scan = "'targets':[@(60,0,0,5),@(-200,0,0,5),@(300,0,0,5)],'type':'scan','method':'raster'";
        // A slow clock lets the beam run on for micrometres, past a soma that ends at x = 67.5.
        List<String> verdicts = Stream.of(67.6, 75.0)
                .map(faceUm ->
                        verdict(call("laser.sample_rate_hz = 100000\n" + box(faceUm + ", -50, -9", "90, 50, 9"), scan)))
                .toList();
        assertThat(verdicts).containsExactly("refused limit keep_out", "done");
    }

    @ParameterizedTest(name = "{0} {1}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
   ``                            | 'targets':[@(20,-210,0,40)]                | 26.2
   ``                            | 'targets':[@(20,-210,0,1.5)]               |
   ``                            | 'targets':[@(20,-190,0,40)]                |
   limits.keep_out_mw = 27       | 'targets':[@(20,-210,0,40)]                |
   optics.field_stop_um = 240    | 'targets':[@(20,-210,0,40)]                |
   optics.field_stop_um = 270    | 'targets':[@(20,-210,0,40)]                | 26.2
   ``                            | 'targets':[@(20,-195,0,40)],SPIRAL(12)     | 20.2
   ``                            | 'targets':[@(20,-210,0,1),@(26,-210,0,1)]  | 1.31
   ``                            | 'targets':[@(20,-210,0,1),@(60,-210,0,1)]  |
   ``                            | 'targets':[@(20,-199.6,0,40;'diameter_um':10)] | 12
   ``                            | 'targets':[@(20,-194,0,40;'diameter_um':10)]   |
   """)
    void aReplicaMayPutOnlyATraceIntoAVolume(String toml, String fields, Double mw) {
        JsonNode reply = call(toml + "\n" + box("-100, 250, -20", "100, 270, 20"), fields);
        assertThat(verdict(reply)).as(reply.toString()).isEqualTo(mw == null ? "done" : "refused limit keep_out");
        if (mw != null) {
            assertThat(reply.at("/error/stray").asString()).isEqualTo("replica");
            assertThat(1 + reply.at("/error/excess").asDouble())
                    .isCloseTo(mw, withinPercentage(fields.contains("diameter") ? 8 : 1));
        }
    }

    @Test
    void aReplicaOfTheSecondOrderIsJudgedToo() {
        JsonNode reply = call(box("650, -20, -20", "700, 20, 20"), "'targets':[@(200,0,0,40)]");
        assertThat(1 + reply.at("/error/excess").asDouble())
                .isCloseTo(40 * Math.pow(200 / 669.57, 2), withinPercentage(1));
    }

    @ParameterizedTest(name = "{0} {1}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
   0 | 'targets':[@(60,20,0,30),@(-50,40,0,30)]            | refused limit keep_out
   0 | 'targets':[@(60,20,0,5),@(-50,40,0,5)]              | done
   7 | 'targets':[@(60,20,0,30),@(-50,40,0,30)]            | done
   0 | 'targets':[@(60,20,0,60)],'engine':'galvo'          | done
   """)
    void theZeroOrderIsJudgedWhereNoBlockStopsItAndMovesWithTheGalvos(int blockUm, String fields, String verdict) {
        JsonNode reply = call(
                "optics.block_radius_um = " + blockUm
                        + "\nkeep_out = [{ name = 'tip', centre_um = [2, 0, 0], radius_um = 9 }]",
                fields);
        assertThat(verdict(reply)).isEqualTo(verdict);
        assertThat(reply.at("/error/stray").asString("")).isEqualTo(verdict.equals("done") ? "" : "zero_order");
    }

    @Test
    void aStrayIsJudgedWithTheTissueBothMovedAndAtRest() {
        List<String> verdicts = new ArrayList<>();
        for (double yUm : new double[] {-210, -230, -170}) {
            try (var rig = new TestRig(FINE + box("-100, 250, -20", "100, 270, 20")).armed()) {
                rig.call(Commands.of("t", "transform").put("shift_y_um", 25));
                verdicts.add(verdict(rig.call(stimulate("a", "'targets':[@(20," + yUm + ",0,40)]"))));
            }
        }
        assertThat(verdicts).containsExactly("refused limit keep_out", "refused limit keep_out", "done");
    }

    @Test
    void aTargetBehindTheFieldStopIsOutOfReach() {
        assertThat(call("optics.field_stop_um = 200", "'targets':[@(150,140,0,5)]")
                        .at("/error/message")
                        .asString())
                .startsWith("targets[0].x_um is 150, behind the field stop");
        assertThat(verdict(call("optics.field_stop_um = 200", "'targets':[@(140,135,0,5)]")))
                .isEqualTo("done");
    }
}
