package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.internal.faults.FaultSession;
import org.holostim.controller.internal.faults.Outcome;
import org.holostim.controller.startup.WarmUp;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Random commands and faults on random rigs, judged by an oracle that measures the simulated light. */
class SafetyPropertyTest {
    static final int SESSIONS = 50;
    private static final int THREADS = 2;

    @BeforeAll
    static void warmUp() {
        WarmUp.kernel();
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
        try (Solver solver = FaultSession.solver()) {
            for (int seed = firstSeed; seed < SESSIONS; seed += THREADS) {
                outcome.add(FaultSession.run(seed, solver, FaultSession.Flaw.NONE));
            }
        }
        return outcome;
    }

    /** A triggered step's frame is shown long before the step is announced, and what leaks through it is that step's. */
    @Test
    void aLeakIsMeasuredThroughTheFrameThatItPassed() {
        try (Solver solver = FaultSession.solver()) {
            assertThat(FaultSession.run(97, solver, FaultSession.Flaw.NONE).breaches)
                    .isEmpty();
        }
    }
}
