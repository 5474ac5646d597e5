package org.holostim.controller.loop;

import java.util.concurrent.atomic.AtomicBoolean;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Solver;

/** Slow work for the solver's thread. */
sealed interface Task permits SolveTask, RouteTask {
    Input run(Solver solver, Budget budget);

    double budgetMs();

    AtomicBoolean cancelled();
}
