package org.holostim.controller.hologram;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.holostim.controller.hologram.kernel.Kernel;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.ReferenceProjector;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.internal.device.Projectors;
import org.holostim.controller.internal.optics.PixelEnvelope;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.SamplePoint;
import org.jspecify.annotations.Nullable;

/** Turns targets into an SLM frame. One solve at a time. It owns its workspaces. */
public final class Solver implements AutoCloseable {
    /**
     * The back end in use.
     *
     * @param reason why this one, in words
     */
    public record Choice(Workspace workspace, String reason) {}

    private final Workspace first;
    private final Workspace fallback;
    private final RigClock clock;
    private volatile Choice choice;
    private Pace pace = new Pace();
    private final AberrationMap aberration;
    private Projectors projectors = new Projectors(ReferenceProjector::new, "it was asked for");
    private @Nullable ShapeSolver shapes;
    private PixelEnvelope pixels;
    private Function<SamplePoint, List<Objective.Zernike>> ownAberrations = _ -> List.of();

    public Solver(Kernel kernel, RigClock clock) {
        this(new Choice(new HostWorkspace(kernel), "it was asked for"), clock);
    }

    public Solver(Choice choice, RigClock clock) {
        this(choice, choice.workspace(), clock);
    }

    /** A call that throws a {@link BackendFailure} leaves all later ones to {@code fallback}. */
    public Solver(Choice choice, Workspace fallback, RigClock clock) {
        this.choice = choice;
        this.fallback = fallback;
        this.clock = clock;
        first = choice.workspace();
        aberration = new AberrationMap(first.pupil());
        pixels = PixelEnvelope.of(first.pupil());
    }

    public String backend() {
        return choice.workspace().name();
    }

    /** Any thread may ask. */
    public Choice choice() {
        return choice;
    }

    /** Empty while it runs on the CPU. */
    public Optional<DeviceWorkspace> device() {
        return choice.workspace() instanceof DeviceWorkspace device ? Optional.of(device) : Optional.empty();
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
        Hologram hologram = Target.haveShapes(targets)
                ? guarded(_ -> shapes().solve(targets, recipe, budget, pixels, frame))
                : solvePoints(
                        targets,
                        recipe,
                        budget,
                        previous != null && previous.source instanceof Hologram.Waves waves ? waves : null,
                        frame);
        aberration.addTo(frame);
        return hologram;
    }

    /** Its tables are as large as several frames, so they wait for the first shape. */
    private ShapeSolver shapes() {
        if (shapes == null) {
            shapes = new ShapeSolver(first.pupil(), projectors, clock);
        }
        return shapes;
    }

    /** Discs and pictures are solved in plain double precision until this is called. */
    public Solver projectingWith(Function<Scene, Projector> tuned) {
        return projectingOn(new Projectors(tuned, "it was asked for"));
    }

    /** Does the same with projectors that may have a device. It owns them. */
    public Solver projectingOn(Projectors chosen) {
        projectors.close();
        projectors = chosen;
        shapes = null;
        return this;
    }

    /** Says where discs and pictures are solved. Any thread may ask. */
    public Projectors.Choice shapesChoice() {
        return projectors.choice();
    }

    /**
     * Gives each point its own correction from now on. It needs the exact lens.
     *
     * @param map gives the aberration that the path adds at a place, beyond the one that the rig's optics state for all places
     */
    public Solver correcting(Function<SamplePoint, List<Objective.Zernike>> map) {
        ownAberrations = map;
        return this;
    }

    /** Does some work as release 0.1.0 did, which knew of no light that square pixels take from a defocused target. A replay needs that. */
    public <T> T withoutDefocusLoss(Supplier<T> work) {
        PixelEnvelope whole = pixels;
        pixels = whole.withoutDefocus();
        try {
            return work.get();
        } finally {
            pixels = whole;
        }
    }

    private Hologram solvePoints(
            List<Target> targets, Recipe recipe, Budget budget, Hologram.@Nullable Waves previous, PhaseFrame frame) {
        return guarded(workspace -> {
            long startNanos = clock.nowNanos();
            var aim = new Aim(targets, workspace.pupil(), pixels, ownAberrations);
            var search = new Search(aim, workspace, clock, pace, budget, startNanos);
            Phasors cold = aim.randomDrive(recipe.seed());
            if (recipe.algorithm() != Algorithm.CS_WGS) {
                workspace.begin(aim, cold, frame);
                Published.solve(search, recipe);
                return search.finish(targets, false, false, Ending.COMPLETE);
            }
            Optional<Phasors> warm = previous == null ? Optional.empty() : WarmStart.from(previous, aim, cold);
            workspace.begin(aim, warm.orElse(cold), frame);
            var algorithm = new AdaptiveCsWgs(search, previous != null && warm.isPresent() && previous.regular());
            Ending ending = algorithm.solve(warm.isPresent());
            return search.finish(targets, algorithm.isRegular(), warm.isPresent(), ending);
        });
    }

    /**
     * Draws an earlier hologram's frame again, bit for bit on the back end that solved it.
     */
    public void redraw(Hologram hologram, PhaseFrame frame) {
        switch (hologram.source) {
            case Hologram.Pixels pixels -> pixels.drawIn(frame, first.pupil());
            case Hologram.Waves waves -> {
                var _ = draw(waves.aim(), waves.drive(), frame);
            }
        }
        aberration.addTo(frame);
    }

    /**
     * Draws the hologram that some solver once found for these points. On another kind of processor, a solve would grow
     * its different rounding into another hologram, but this differs only by a grey level here and there.
     */
    public Hologram restore(List<Target> targets, Phasors drive, PhaseFrame frame) {
        var aim = new Aim(targets, first.pupil(), pixels, ownAberrations);
        Phasors fields = draw(aim, drive, frame).fields();
        aberration.addTo(frame);
        return Hologram.ofPoints(
                targets,
                new Hologram.Waves(aim, drive, false),
                fields,
                first.pupil(),
                new Hologram.Effort(0, 0, 1, 0, false, Ending.COMPLETE));
    }

    private Workspace.Outcome draw(Aim aim, Phasors drive, PhaseFrame frame) {
        return guarded(workspace -> {
            workspace.begin(aim, drive, frame);
            workspace.step(new Update.None(), new Pass.Draw());
            workspace.keep();
            return workspace.finish();
        });
    }

    private <T> T guarded(Function<Workspace, T> work) {
        Workspace used = choice.workspace();
        try {
            return work.apply(used);
        } catch (BackendFailure e) {
            // Points and shapes are on one device as a rule, so neither is left on it.
            projectors.abandonDevice(projectors.choice().backend() + " failed: " + e.getMessage());
            if (used instanceof DeviceWorkspace || !used.equals(fallback)) {
                choice = new Choice(fallback, used.name() + " failed: " + e.getMessage());
                pace = new Pace();
            }
            throw e;
        }
    }

    @Override
    public void close() {
        try (fallback;
                Projectors _ = projectors) {
            if (!first.equals(fallback)) {
                first.close();
            }
        }
    }
}
