package org.holostim.controller.hologram;

import java.util.List;
import java.util.OptionalDouble;
import org.holostim.controller.hologram.kernel.Sample;
import org.holostim.drivers.clock.RigClock;

/** One solve in progress: it orders the passes, keeps them within the budget and keeps the best frame. */
final class Search {
    final Aim aim;
    private final Workspace workspace;
    private final RigClock clock;
    private final Pace pace;
    private final Budget budget;
    private final long startNanos;
    private Update pending = new Update.None();
    private OptionalDouble bestMerit = OptionalDouble.empty();
    private int steps;
    private int compressedPasses;
    private int fullPasses;
    private boolean exhausted;

    Search(Aim aim, Workspace workspace, RigClock clock, Pace pace, Budget budget, long startNanos) {
        this.aim = aim;
        this.workspace = workspace;
        this.clock = clock;
        this.pace = pace;
        this.budget = budget;
        this.startNanos = startNanos;
    }

    double effectivePixels() {
        return workspace.pupil().effectivePixels();
    }

    /** Whether there is time for a pass at this compression, 1 for a full one, and then for the frame. */
    boolean affordsPass(int compression) {
        return affordsPass(compression, 0);
    }

    /** The same, with time for some more full passes before the frame. */
    boolean affordsPass(int compression, int fullPassesAfter) {
        return affords(pace.nanos(aim.size(), compression) + (fullPassesAfter + 1) * pace.nanos(aim.size(), 1));
    }

    boolean affordsAnotherFrame() {
        return affords(pace.nanos(aim.size(), 1));
    }

    /** After one no, every answer is no, so a count of steps describes where any solve stopped. */
    private boolean affords(long nanos) {
        exhausted |= steps >= budget.steps()
                || budget.cancelled().getAsBoolean()
                || clock.nowNanos() - startNanos > budget.nanos() - nanos;
        steps += exhausted ? 0 : 1;
        return !exhausted;
    }

    /** Takes effect with the next pass, so that a device gets both in one order. */
    void update(Update update) {
        if (!(pending instanceof Update.None)) {
            throw new IllegalStateException("an update needs the fields of a pass since the last one");
        }
        pending = update;
    }

    Figures sample(Sample sample, double linearGain, Pass.Use use) {
        compressedPasses++;
        return timed(new Pass.Sampled(sample, linearGain, use));
    }

    Figures measure() {
        fullPasses++;
        return timed(new Pass.Measure());
    }

    /** Draws a frame, and keeps it if it is the best so far. */
    Figures draw() {
        fullPasses++;
        Figures figures = timed(new Pass.Draw());
        // Short of the goal, a little more uniformity is not worth much stray light.
        double merit =
                aim.isEvenEnough(figures) ? Double.MAX_VALUE : figures.uniformity() * Math.sqrt(figures.efficiency());
        if (bestMerit.isEmpty() || merit > bestMerit.getAsDouble()) {
            bestMerit = OptionalDouble.of(merit);
            workspace.keep();
        }
        return figures;
    }

    private Figures timed(Pass pass) {
        long before = clock.nowNanos();
        Figures figures = workspace.step(pending, pass);
        pending = new Update.None();
        pace.record(aim.size(), pass.compression(), clock.nowNanos() - before);
        return figures;
    }

    /** Leaves the best frame in the caller's. */
    Hologram finish(List<Target> targets, boolean regular, boolean warmStart, Ending ending) {
        Workspace.Outcome kept = workspace.finish();
        double solveMs = (clock.nowNanos() - startNanos) / 1e6;
        var effort = new Hologram.Effort(
                solveMs, compressedPasses, fullPasses, steps, warmStart, exhausted ? Ending.BUDGET : ending);
        return Hologram.ofPoints(
                targets, new Hologram.Waves(aim, kept.drive(), regular), kept.fields(), workspace.pupil(), effort);
    }
}
