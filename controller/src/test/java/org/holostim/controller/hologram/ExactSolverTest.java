package org.holostim.controller.hologram;

import org.holostim.controller.startup.Backend;

class ExactSolverTest extends ExactSolverContract {
    @Override
    Backend backend() {
        return Backend.CPU;
    }
}
