package org.holostim.controller.hologram;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.Supplier;
import org.holostim.controller.hologram.kernel.Kernel;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.kernel.Sample;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.PhaseFrame;
import org.jspecify.annotations.Nullable;

/** One solve in progress: it makes the kernel's passes, keeps them within the budget and keeps the best frame. */
final class Search {
    private record Drawn(Phasors drive, Phasors fields, double merit, PhaseFrame frame) {}

    final Aim aim;

    private final Kernel kernel;
    private final RigClock clock;
    private final Pace pace;
    private final Budget budget;
    private final long startNanos;
    private final PhaseFrame frame;
    private final PhaseFrame spare;
    private @Nullable Drawn best;
    private int steps;
    private int compressedPasses;
    private int fullPasses;
    private boolean exhausted;

    Search(
            Aim aim,
            Kernel kernel,
            RigClock clock,
            Pace pace,
            Budget budget,
            long startNanos,
            PhaseFrame frame,
            PhaseFrame spare) {
        this.aim = aim;
        this.kernel = kernel;
        this.clock = clock;
        this.pace = pace;
        this.budget = budget;
        this.startNanos = startNanos;
        this.frame = frame;
        this.spare = spare;
    }

    double effectivePixels() {
        return kernel.pupil().effectivePixels();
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

    Phasors estimate(Phasors drive, Sample sample, double linearGain) {
        compressedPasses++;
        return timed(sample.compression(), () -> kernel.estimate(drive, sample, linearGain));
    }

    Phasors measure(Phasors drive) {
        fullPasses++;
        return timed(1, () -> kernel.measure(drive));
    }

    /** Draws a frame, and keeps it if it is the best so far. */
    Phasors draw(Phasors drive) {
        fullPasses++;
        PhaseFrame free = best != null && best.frame().equals(frame) ? spare : frame;
        Phasors fields = timed(1, () -> kernel.render(drive, free));
        // Short of the goal, a little more uniformity is not worth much stray light.
        Quality quality = aim.quality(fields);
        double merit =
                aim.isEvenEnough(quality) ? Double.MAX_VALUE : quality.uniformity() * Math.sqrt(quality.efficiency());
        if (best == null || merit > best.merit()) {
            best = new Drawn(drive, fields, merit, free);
        }
        return fields;
    }

    private Phasors timed(int compression, Supplier<Phasors> pass) {
        long before = clock.nowNanos();
        Phasors fields = pass.get();
        pace.record(aim.size(), compression, clock.nowNanos() - before);
        return fields;
    }

    /** Leaves the best frame in the caller's. */
    Hologram finish(List<Target> targets, boolean regular, boolean warmStart, Ending ending) {
        Drawn kept = requireNonNull(best, "no frame was drawn");
        if (!kept.frame().equals(frame)) {
            kernel.pupil().copy(kept.frame(), frame);
        }
        double solveMs = (clock.nowNanos() - startNanos) / 1e6;
        var effort = new Hologram.Effort(
                solveMs, compressedPasses, fullPasses, steps, warmStart, exhausted ? Ending.BUDGET : ending);
        return new Hologram(targets, aim, kept.drive(), kept.fields(), regular, effort);
    }
}
