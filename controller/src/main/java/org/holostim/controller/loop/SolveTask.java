package org.holostim.controller.loop;

import java.util.concurrent.atomic.AtomicBoolean;
import org.holostim.controller.hologram.BackendFailure;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Hologram;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.journal.Records;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.protocol.Foci;
import org.holostim.drivers.device.PhaseFrame;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** A frame to draw: solved afresh, or drawn again if {@code known} is given. One that is {@code aside} is for a sequence's stock. */
record SolveTask(
        Foci foci,
        @Nullable Solution known,
        @Nullable Hologram previous,
        PhaseFrame frame,
        AtomicBoolean cancelled,
        boolean aside)
        implements Task {
    @Override
    public double budgetMs() {
        return foci.budgetMs();
    }

    /** Whether a recorded drive can be this task's result. */
    private boolean fits(Phasors drive) {
        return known == null
                && !foci.hasShapes()
                && foci.targets().stream().filter(Target::isLit).count() == drive.size();
    }

    /** Ends as a journal's record says that it ended. */
    Input again(Solver solver, JsonNode solved) {
        return Records.countsDefocusLoss(solved)
                ? restored(solver, solved)
                : solver.withoutDefocusLoss(() -> restored(solver, solved));
    }

    private Input restored(Solver solver, JsonNode solved) {
        Phasors drive = Records.drive(solved).filter(this::fits).orElse(null);
        if (drive == null) {
            return run(solver, Records.budget(solved));
        }
        Hologram hologram = solver.restore(foci.targets(), drive, frame);
        return new Input.Solved(new Solution(foci, hologram, frame.checksum()));
    }

    @Override
    public Input run(Solver solver, Budget budget) {
        try {
            Hologram hologram;
            if (known == null) {
                hologram = solver.solve(foci.targets(), foci.recipe(), budget, previous, frame);
            } else {
                hologram = known.hologram();
                solver.redraw(hologram, frame);
            }
            return new Input.Solved(new Solution(foci, hologram, frame.checksum()));
        } catch (BackendFailure e) {
            return new Input.SolveFailed(
                    String.valueOf(e.getMessage()), solver.device().isEmpty());
        } catch (RuntimeException | OutOfMemoryError e) {
            return new Input.SolveFailed(e.toString());
        }
    }
}
