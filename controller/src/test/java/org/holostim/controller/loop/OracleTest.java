package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.internal.faults.FaultSession;
import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.startup.WarmUp;
import org.holostim.sim.internal.oracle.Breach;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Shows that {@link SafetyPropertyTest} can fail: its sessions expose a controller that lacks any one rule. */
class OracleTest {
    private static Solver solver;

    @BeforeAll
    static void warmUp() {
        WarmUp.kernel();
        solver = FaultSession.solver();
    }

    @AfterAll
    static void close() {
        solver.close();
    }

    private static FaultSession.Flaw believing(String section, String key) {
        return believing(settings -> settings.withObjectProperty(section).put(key, 1e6));
    }

    private static FaultSession.Flaw believing(Consumer<ObjectNode> change) {
        return new FaultSession.Flaw(
                settings -> {
                    change.accept(settings);
                    return settings;
                },
                FaultSession.Flaw.NONE.hindsight());
    }

    static Stream<Arguments> flaws() {
        FaultSession.Flaw leakless = believing(settings -> {
            if (settings.at("/laser/power_table/0") instanceof ArrayNode dark) {
                dark.set(1, 0);
            }
        });
        var firstRelease = new FaultSession.Flaw(settings -> settings, new Hindsight(true, true, _ -> false));
        return Stream.of(
                arguments(Breach.TARGET_IN_KEEP_OUT, believing(settings -> settings.putArray("keep_out"))),
                arguments(Breach.REPLICA_IN_KEEP_OUT, believing("limits", "keep_out_mw")),
                arguments(Breach.ZERO_ORDER_IN_KEEP_OUT, believing("limits", "keep_out_mw")),
                arguments(Breach.CELL_POWER, believing("limits", "cell_power_mw")),
                arguments(Breach.TOTAL_POWER, believing("limits", "total_power_mw")),
                arguments(Breach.IRRADIANCE, believing("limits", "peak_irradiance_mw_per_um2")),
                arguments(Breach.COMMAND_ENERGY, believing("limits", "command_energy_mj")),
                arguments(Breach.AVERAGE_POWER, believing("limits", "average_power_mw")),
                arguments(
                        Breach.POINT_NOT_AS_ASKED,
                        believing(settings ->
                                settings.withObjectProperty("calibration").remove("in_force"))),
                arguments(
                        Breach.SLM_UNSETTLED,
                        believing(settings -> settings.withObjectProperty("slm").put("settle_ms", 0))),
                arguments(Breach.UNBOOKED, leakless),
                arguments(Breach.DISC_NOT_ROUND, firstRelease),
                arguments(Breach.SHUTTER_LEFT_OPEN, firstRelease));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("flaws")
    void theOracleCatchesAControllerThatLacksARule(Breach breach, FaultSession.Flaw flaw) {
        assertThat(IntStream.range(0, SafetyPropertyTest.SESSIONS)
                        .anyMatch(seed ->
                                FaultSession.run(seed, solver, flaw).breaches.containsKey(breach)))
                .isTrue();
    }
}
