package org.holostim.controller.hologram;

import static org.assertj.core.api.Assertions.assertThat;

import org.holostim.controller.startup.Backend;
import org.junit.jupiter.api.AfterEach;

@NeedsTornado
class TornadoExactSolverTest extends ExactSolverContract {
    @Override
    Backend backend() {
        return Backend.TORNADO;
    }

    @AfterEach
    void itNeverFellBackToTheCpu() {
        assertThat(solver.backend()).isEqualTo("tornado");
    }
}
