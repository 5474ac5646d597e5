package org.holostim.controller.hologram;

import java.util.List;
import java.util.Optional;
import org.holostim.controller.hologram.kernel.Kernel;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.PhaseFrame;
import org.jspecify.annotations.Nullable;

/** Turns targets into an SLM frame. One solve at a time. It owns its kernel. */
public final class Solver implements AutoCloseable {
    private final Kernel kernel;
    private final RigClock clock;
    private final Pace pace = new Pace();
    private final PhaseFrame spare;

    public Solver(Kernel kernel, RigClock clock) {
        this.kernel = kernel;
        this.clock = clock;
        spare = PhaseFrame.blank(kernel.pupil().slm());
    }

    public String backend() {
        return kernel.name();
    }

    /**
     * Draws the pupil into {@code frame}, and leaves its other pixels alone. The same targets, recipe and previous
     * hologram give the same frame, unless time runs out.
     *
     * @param previous where the default algorithm starts, if this pattern is close to it
     * @throws IllegalArgumentException if no target has power, there are too many, or one is out of {@link Reach}
     */
    public Hologram solve(
            List<Target> targets, Recipe recipe, Budget budget, @Nullable Hologram previous, PhaseFrame frame) {
        long startNanos = clock.nowNanos();
        var aim = new Aim(targets, kernel.pupil());
        kernel.load(aim.wavefronts);
        var search = new Search(aim, kernel, clock, pace, budget, startNanos, frame, spare);
        if (recipe.algorithm() != Algorithm.CS_WGS) {
            Published.solve(search, recipe);
            return search.finish(targets, false, false, Ending.COMPLETE);
        }
        Phasors cold = aim.randomDrive(recipe.seed());
        Optional<Phasors> warm = previous == null ? Optional.empty() : WarmStart.from(previous, aim, cold);
        var algorithm =
                new AdaptiveCsWgs(search, warm.orElse(cold), previous != null && warm.isPresent() && previous.regular);
        Ending ending = algorithm.solve(warm.isPresent());
        return search.finish(targets, algorithm.isRegular(), warm.isPresent(), ending);
    }

    /** Draws an earlier hologram's frame again, bit for bit, in one pass. Holograms are small to keep, and frames are not. */
    public void redraw(Hologram hologram, PhaseFrame frame) {
        kernel.load(hologram.aim.wavefronts);
        kernel.render(hologram.drive, frame);
    }

    @Override
    public void close() {
        kernel.close();
    }
}
