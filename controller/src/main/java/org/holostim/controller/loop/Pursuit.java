package org.holostim.controller.loop;

import java.util.Optional;
import java.util.function.Consumer;
import org.holostim.controller.internal.timing.TriggerPace;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.protocol.Foci;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.PhaseFrame;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * Keeps the step that waits for its trigger on the tissue, for a sequence that follows newer transforms. The new plan is made
 * while the old one still listens, so triggers are missed only while its record is flushed and its frame settles.
 */
final class Pursuit implements Frames {
    private final Cast cast;
    private final TriggerPace triggers;
    private final Performance performance;
    private final Stage stage;
    private final PhaseFrame frame;
    private @Nullable Replanning replanning;
    private int replanned = -1;
    private @Nullable Solution drawn;
    private @Nullable Solution shown;
    private long shownNanos;

    Pursuit(Cast cast, TriggerPace triggers, Performance performance) {
        this.cast = cast;
        this.triggers = triggers;
        this.performance = performance;
        stage = cast.parts().stage();
        frame = PhaseFrame.blank(cast.rig().slm());
        stage.lend();
    }

    /** Once one step has changed, the gate's verdict on the dose of the later ones no longer holds, so each is judged again. */
    boolean isBehind(int step) {
        return !cast.aim().isNearLatest(cast.pose(step)) || (cast.followedSteps() > 0 && !cast.isFollowed(step));
    }

    /** Works toward a new plan for the step, if it needs one, and returns that once the gate has passed it. May throw a {@link Refusal}. */
    Optional<Cast.Followed> catchUp(int step, long soonestNanos) {
        if (replanning == null || replanned != step) {
            replanned = step;
            replanning = isBehind(step)
                    ? new Replanning(cast, step, cast.parts().tracking().pose(), triggers)
                    : null;
        }
        Optional<Cast.Followed> ready =
                replanning == null ? Optional.empty() : replanning.advance(soonestNanos, this::solve);
        replanning = ready.isPresent() ? null : replanning;
        return ready;
    }

    /** Whether the step's plan is on the disk, and its frame has settled. */
    boolean isReady(int step) {
        return performance.plans.isSecured(step)
                && cast.plan(step)
                        .solution()
                        .map(wanted -> wanted.equals(shown) && cast.nowNanos() >= settledNanos())
                        .orElse(true);
    }

    private void solve(Foci foci, @Nullable Solution previous, Consumer<Solution> done) {
        if (!cast.parts().slot().isBusy()) {
            drawn = null;
            stage.solveAside(foci, previous, frame, solution -> {
                drawn = solution;
                done.accept(solution);
            });
        }
    }

    @Override
    public boolean start() {
        return true;
    }

    @Override
    public boolean offer(int step, boolean dark) {
        performance.plans.secureNow(step);
        Solution wanted = cast.plan(step).solution().orElse(null);
        if (wanted == null || wanted.equals(shown)) {
            return true;
        }
        if (wanted.equals(drawn)) {
            shown = null;
            cast.parts().setup().devices().slm().show(frame);
            shown = wanted;
            shownNanos = cast.nowNanos();
            return true;
        }
        if (!cast.parts().slot().isBusy()) {
            drawn = null;
            stage.drawAside(wanted, frame, () -> drawn = wanted);
        }
        return false;
    }

    @Override
    public long settledNanos() {
        return shownNanos + Nanos.ofMillis(cast.parts().planner().settleMs());
    }

    /** No later frame is known until its turn comes. */
    @Override
    public void drawAhead(int next) {}

    @Override
    public boolean describe(int step, ObjectNode timing) {
        cast.plan(step).solution().ifPresent(_ -> timing.put("frame_ns", shownNanos));
        return true;
    }

    /** The stage is told nothing, so the next command writes its own frame. */
    @Override
    public void end() {}
}
