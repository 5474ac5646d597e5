package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.internal.faults.FaultSession;
import org.holostim.controller.internal.faults.Outcome;
import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.startup.WarmUp;
import org.holostim.sim.internal.oracle.Breach;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Random commands and faults on random rigs, judged by an oracle that measures the simulated light. */
class SafetyPropertyTest {
    private static final int SESSIONS = 50;
    private static final int THREADS = 2;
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

    @Test
    void lightIsOnOnlyWhenArmedAndInsideEveryLimit() {
        var all = new Outcome();
        IntStream.range(0, THREADS)
                .parallel()
                .mapToObj(SafetyPropertyTest::sessionsFrom)
                .toList()
                .forEach(all::add);
        assertThat(all.breaches).isEmpty();
        assertThat(List.of(
                        "lit: slm",
                        "lit: galvo",
                        "lit: aod",
                        "lit: scan",
                        "lit: spiral",
                        "lit: raster",
                        "lit: discs",
                        "lit: picture",
                        "lit: after a transform",
                        "lit: with a leak",
                        "lit: with a galvo offset",
                        "lit: cut short",
                        "refused: keep_out",
                        "refused: replica in keep_out",
                        "refused: zero_order in keep_out",
                        "refused: shared focus",
                        "refused: cell_power_mw",
                        "refused: target_power_mw",
                        "refused: total_power_mw",
                        "refused: peak_irradiance_mw_per_um2",
                        "refused: command_energy_mj",
                        "refused: average_power_mw",
                        "went dark: interlock",
                        "went dark: journal",
                        "went dark: watchdog",
                        "went dark: lease_lapsed",
                        "went dark: stopped"))
                .allSatisfy(what -> assertThat(all.of(what)).as(what).isGreaterThanOrEqualTo(10));
    }

    private static Outcome sessionsFrom(int firstSeed) {
        var outcome = new Outcome();
        try (Solver own = FaultSession.solver()) {
            for (int seed = firstSeed; seed < SESSIONS; seed += THREADS) {
                outcome.add(FaultSession.run(seed, own, FaultSession.Flaw.NONE));
            }
        }
        return outcome;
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
        assertThat(IntStream.range(0, SESSIONS)
                        .anyMatch(seed ->
                                FaultSession.run(seed, solver, flaw).breaches.containsKey(breach)))
                .isTrue();
    }
}
