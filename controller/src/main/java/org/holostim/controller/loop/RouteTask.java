package org.holostim.controller.loop;

import java.util.concurrent.atomic.AtomicBoolean;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.plan.ScanRequest;

/** A scan's path to plan. */
record RouteTask(ScanRequest request, AtomicBoolean cancelled) implements Task {
    @Override
    public Input run(Solver solver, Budget budget) {
        try {
            return new Input.Routed(request.plan(cancelled::get));
        } catch (RuntimeException | OutOfMemoryError e) {
            return new Input.SolveFailed(e.toString());
        }
    }

    /** Planning makes a fixed number of moves, so this only says when it must be taken to hang. */
    @Override
    public double budgetMs() {
        return 10_000 + 12.0 * request.cells().size();
    }
}
