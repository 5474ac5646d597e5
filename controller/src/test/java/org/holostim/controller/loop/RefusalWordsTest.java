package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.controller.loop.Shorthand.FINE;
import static org.holostim.controller.loop.Shorthand.calibrated;
import static org.holostim.controller.loop.Shorthand.stimulate;
import static org.holostim.controller.loop.Shorthand.verdict;

import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class RefusalWordsTest {
    private static final String SKEWED =
            calibrated("7, 0.93, 0.11, 0", "-4, -0.11, 0.93, 0", "3, 0, 0, 1.07", "slm", "galvo", "aod");

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
   'targets':[@(300,20.25,0,5;'label':'n7')]                    | targets[0].x_um of "n7" is 300, which with the calibration is beyond the SLM's reach
   'targets':[@(40,20,0,5),@(40,20.25,900,5)]                   | targets[1].z_um is 900, which with the calibration is beyond the SLM's reach
   'targets':[@(240,20.25,0,5;'diameter_um':30)]                | targets[0].x_um at the edge of its light, from 240, is with the calibration beyond
   'targets':[@(2000,20.25,0,5)],'engine':'galvo'               | targets[0].x_um is 2000, which with the calibration is beyond the galvos' reach
   'targets':[@(2000,20.25,0,5)],'type':'scan'                  | targets[0].x_um is 2000, which with the calibration is beyond the galvos' reach
   'targets':[@(400,20.25,17.5,5)],'engine':'aod'               | targets[0].z_um is 17.5, which with the calibration is beyond the AODs' reach
   'targets':[@(0.1,20.25,9.1,5)],'engine':'aod','raster':{'width_um':5,'height_um':5,'columns':3,'rows':2,'planes':3,'plane_step_um':4} | targets[0].z_um is 9.1, and with the calibration a point of its raster is beyond
   """)
    void aRefusalQuotesTheUsersOwnNumbers(String fields, String words) {
        try (var rig = new TestRig(FINE + SKEWED).armed()) {
            JsonNode error = rig.call(stimulate("a", fields)).get("error");
            assertThat(error.get("message").asString()).startsWith(words).contains(", 20.25, ");
            assertThat(error.at("/offenders/0/y_um").asDouble()).isEqualTo(20.25);
        }
    }

    @Test
    void aCameraOnItsSideBlamesTheAxisThatTheUserWrote() {
        try (var rig = new TestRig(calibrated("0, 0, 1, 0", "0, -1, 0, 0", "0, 0, 0, 1", "slm")).armed()) {
            rig.call(Commands.of("t", "transform").put("shift_x_um", 10));
            assertThat(rig.call(Commands.prepare("p", List.of(new Target(230, 20, 0, 1))))
                            .at("/error/message")
                            .asString())
                    .startsWith("targets[0].x_um is 230, which with the transform and the calibration is beyond");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "3, 40, 150, limit",
        "25, 40, 150, limit",
        "3, 500, 1, out_of_range",
        "25, 500, 1, out_of_range",
        "20, -100, 1, limit",
        "21, -100, 1, limit"
    })
    void everyOffenderOfEveryStepIsListedUpToTwenty(int count, double xUm, double mw, String code) {
        try (var rig =
                new TestRig("keep_out = [{ name = 'v', min_um = [-110, -200, -5], max_um = [-90, 200, 5] }]").armed()) {
            JsonNode error = rig.call(Commands.sequence(
                            "a",
                            IntStream.range(0, count)
                                    .mapToObj(n -> Commands.step(
                                            List.of(
                                                    new Target(70, 70, 0, 1),
                                                    new Target(new SamplePoint(xUm, n, 0), mw, "cell " + n)),
                                            0.1))
                                    .toList()))
                    .get("error");
            assertThat(error.get("code").asString()).isEqualTo(code);
            assertThat(error.get("offenders")
                            .valueStream()
                            .map(one -> one.get("target").asString() + " "
                                    + one.get("label").asString()))
                    .containsExactlyElementsOf(IntStream.range(0, Math.min(20, count))
                            .mapToObj(n -> "steps[" + n + "].targets[1] cell " + n)
                            .toList());
            assertThat(error.get("more_offenders").asBoolean()).isEqualTo(count > 20);
            assertThat(error.get("message").asString())
                    .containsOnlyOnce("this concerns")
                    .contains("steps[2].targets[1] \"cell 2\" at (" + (int) xUm + ", 2, 0) µm")
                    .endsWith(count > 20 ? "more than these 20" : " mW");
        }
    }

    @ParameterizedTest(name = "{0} {1}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
   slm   | 'targets':[@(40,20,0,5)]                        |
   slm   | 'targets':[@(40,20,0,5)],SPIRAL(10)             | galvo
   slm   | 'targets':[@(1,0,0,5)]                          | galvo
   slm   | 'targets':[@(40,20,0,5)],'engine':'galvo'       | galvo
   slm   | 'targets':[@(40,20,0,5)],'type':'scan'          | galvo
   slm   | 'targets':[@(40,20,0,5)],'engine':'aod'         | aod
   aod   | 'targets':[@(40,20,0,5)],'engine':'aod'         |
   aod   | 'targets':[@(400,20,0,5)],'engine':'aod'        | galvo
   galvo | 'targets':[@(40,20,0,5)]                        | slm
         | 'targets':[@(40,20,0,5)],SPIRAL(10)             |
   """)
    void anEngineWithNoCalibrationIsWarnedOfWhereAnotherHasOne(String calibrated, String fields, String warned) {
        try (var rig = new TestRig(FINE
                        + (calibrated == null
                                ? ""
                                : calibrated("0, 1.02, 0, 0", "0, 0, 1.02, 0", "0, 0, 0, 1", calibrated)))
                .armed()) {
            JsonNode reply = rig.call(stimulate("a", fields));
            assertThat(verdict(reply)).isEqualTo("done");
            assertThat(reply.path("warnings")
                            .valueStream()
                            .map(warning ->
                                    warning.asString().replaceFirst("the engine (\\w+) has no calibration.*", "$1")))
                    .containsExactlyElementsOf(warned == null ? List.of() : List.of(warned));
        }
    }
}
