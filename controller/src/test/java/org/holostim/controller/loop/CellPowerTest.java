package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.holostim.controller.loop.Shorthand.FINE;
import static org.holostim.controller.loop.Shorthand.png;
import static org.holostim.controller.loop.Shorthand.stimulate;
import static org.holostim.controller.loop.Shorthand.verdict;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class CellPowerTest {
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
   'targets':[@(50,30,0,15),@(64.8,30,0,15)]                                   | 30
   'targets':[@(50,30,0,15),@(65,30,0,15)]                                     |
   'targets':[@(50,30,0,10),@(58,30,0,10)]                                     |
   'targets':[@(50,30,0,15),@(53,30,14,15)]                                    | 30
   'targets':[@(50,30,0,15),@(53,30,15,15)]                                    |
   'targets':[@(57.4,30,0,8),@(46.3,36.4,0,8),@(46.3,23.6,0,8)]                | 24
   'targets':[@(57.7,30,0,8),@(46.15,36.7,0,8),@(46.15,23.3,0,8)]              |
   'targets':[@(50,30,0,15),@(60,30,0,15)],SPIRAL(10)                          | 30
   'targets':[@(50,30,0,15),@(66,30,0,15)],SPIRAL(20)                          |
   'targets':[@(50,30,0,15),@(60,30,0,15)],'engine':'galvo'                    |
   'targets':[@(0,30,0,20)],'engine':'aod','raster':{'width_um':9,'height_um':9,'columns':3,'rows':3} |
   'targets':[@(50,30,0,15;'diameter_um':10),@(52,30,0,15;'diameter_um':10)]   | 30
   'targets':[@(50,30,0,20;'diameter_um':12),@(70,30,0,20;'diameter_um':12)]   |
   'image':{'png':'WHITE','um_per_px':4,'x_um':50,'power_mw':300}              | 300
   'image':{'png':'WHITE','um_per_px':20,'x_um':90,'power_mw':200}             | 22.1
   'image':{'png':'WHITE','um_per_px':20,'x_um':90,'power_mw':160}             |
   'targets':[@(231,0,0,12),@(-231,0,0,12)]                                    | 23.2
   'targets':[@(231,0,0,12),@(-231,40,0,12)]                                   |
   """)
    void noSomaGetsMoreThanItsLimitWhateverFillsIt(String fields, Double mw) {
        try (var rig = new TestRig(FINE + "limits.target_power_mw = 20").armed()) {
            JsonNode reply = rig.call(stimulate("a", fields.replace("WHITE", png("##/##"))));
            assertThat(verdict(reply))
                    .as(reply.toString())
                    .isEqualTo(mw == null ? "done" : "refused limit cell_power_mw");
            if (mw != null) {
                assertThat(20 + reply.at("/error/excess").asDouble()).isCloseTo(mw, withinPercentage(2));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"'engine':'slm'", "'engine':'galvo'", "'engine':'aod'", "'type':'scan'"})
    void itsOwnKeyHoldsEveryEngine(String engine) {
        try (var rig = new TestRig(FINE + "limits.cell_power_mw = 8").armed()) {
            assertThat(verdict(rig.call(stimulate("a", "'targets':[@(30,20,0,8.1)]," + engine))))
                    .isEqualTo("refused limit cell_power_mw");
            assertThat(verdict(rig.call(stimulate("b", "'targets':[@(30,20,0,8)]," + engine))))
                    .isEqualTo("done");
        }
    }

    @Test
    void aZeroOrderThatNoBlockStopsCountsAsAFocus() {
        List<Target> cells = IntStream.range(0, 36)
                .mapToObj(n -> new Target(30 + 19 * (n % 6) + n % 5, 21 * Math.floorDiv(n, 6) + n % 4, 0, 19))
                .toList();
        Function<String, JsonNode> call = toml -> {
            try (var rig = new TestRig(FINE + toml).armed()) {
                return rig.stimulate(cells, 1);
            }
        };
        assertThat(call.apply("optics.block_radius_um = 0\nlimits.cell_power_mw = 20")
                        .at("/error/message")
                        .asString())
                .contains("around (0, 0, 0) µm", "the zero order counts");
        assertThat(verdict(call.apply("optics.block_radius_um = 0\nlimits.peak_irradiance_mw_per_um2 = 25")))
                .isEqualTo("refused limit peak_irradiance_mw_per_um2");
        assertThat(verdict(call.apply("limits = { cell_power_mw = 20, peak_irradiance_mw_per_um2 = 25 }")))
                .isEqualTo("done");
    }

    @ParameterizedTest
    @CsvSource({"0, 0, true", "0.44, 0, true", "0.6, 0, true", "0, 2, true", "1, 0, false", "0, 4, false"})
    void pointsThatShareAFocusAreRefusedForLightAndWarnedOfWithout(double dxUm, double dzUm, boolean shared) {
        try (var rig = new TestRig("slm.pupil_px = 1152").armed()) {
            List<Target> pair = List.of(
                    new Target(new SamplePoint(70, 30, 0), 5, "left"),
                    new Target(new SamplePoint(70 + dxUm, 30, dzUm), 5, "right"));
            JsonNode prepared = rig.call(Commands.prepare("p", pair));
            assertThat(prepared.get("efficiency").asDouble()).isBetween(0.5, 1.0);
            assertThat(prepared.path("warnings")
                            .toString()
                            .contains("targets[0] \\\"left\\\" and targets[1] \\\"right\\\""))
                    .isEqualTo(shared);
            JsonNode reply = rig.stimulate(pair, 1);
            assertThat(verdict(reply)).isEqualTo(shared ? "refused out_of_range" : "done");
            if (shared) {
                assertThat(reply.at("/error/message").asString())
                        .contains("shares a focus", "targets[0] \"left\"", "targets[1] \"right\"");
            }
        }
    }

    @Test
    void aPatternThatIsListedTwiceIsNoMoreEfficient() {
        try (var rig = new TestRig(FINE)) {
            List<Target> cloud = Patterns.cloud(40, 3);
            assertThat(rig.call(Commands.prepare(
                                    "p",
                                    Stream.concat(cloud.stream(), cloud.stream())
                                            .toList()))
                            .get("efficiency")
                            .asDouble())
                    .isBetween(0.7, 0.9);
        }
    }

    @Test
    void aPointOnAnUnblockedZeroOrderIsWarnedOfUnlessThePanelIsOneMirror() {
        try (var rig = new TestRig(FINE + "optics.block_radius_um = 0\nslm.zero_order_fraction = 0.2").armed()) {
            assertThat(rig.call(stimulate("a", "'targets':[@(0,0,0,5),@(60,20,0,5)]"))
                            .get("warnings")
                            .toString())
                    .contains("targets[0] lies in the light of the zero order")
                    .doesNotContain("targets[1]");
            for (String engine : List.of("slm", "galvo")) {
                JsonNode reply = rig.call(stimulate(engine, "'targets':[@(0,0,0,8)],'engine':'" + engine + "'"));
                assertThat(reply.has("warnings")).isFalse();
                assertThat(0.8 * reply.get("laser_mw").asDouble()).isCloseTo(8, withinPercentage(0.1));
            }
        }
    }

    /** The zero order has 0.4 mW here, and in phase with a point it would make 10 mW into 14. */
    @ParameterizedTest
    @CsvSource({
        "0.2, 0, refused limit command_energy_mj",
        "40, 0, done",
        "2, 20, refused limit command_energy_mj",
        "60, 20, done"
    })
    void aTargetInAnUnblockedZeroOrderIsBookedAtTheMostThatItMayGet(double xUm, double diameterUm, String expected) {
        ObjectNode command = Commands.stimulate("a", List.of(new Target(xUm, 0, 0, 10)), 10);
        if (diameterUm > 0) {
            ((ObjectNode) command.at("/targets/0")).put("diameter_um", diameterUm);
        }
        try (var rig = new TestRig("limits.command_energy_mj = 0.11").armed()) {
            assertThat(verdict(rig.call(command))).isEqualTo(expected);
        }
    }
}
