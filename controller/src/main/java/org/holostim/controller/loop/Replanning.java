package org.holostim.controller.loop;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.holostim.controller.internal.timing.TriggerPace;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.safety.Gate;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Pose;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Takes one step of a triggered sequence through the planner, the solver and the gate again, for another pose. */
final class Replanning {
    private final Cast cast;
    private final Parts parts;
    private final Pose pose;
    private final Preparation preparation;
    private final @Nullable Solution previous;
    private @Nullable Planning<Preparation.Stop> planning;
    private Preparation.@Nullable Stop stop;

    Replanning(Cast cast, int step, Pose pose, TriggerPace triggers) {
        this.cast = cast;
        this.pose = pose;
        parts = cast.parts();
        previous = cast.plan(step).solution().orElse(null);
        Command.Pacing all = triggers.pacing();
        Map<Integer, Double> delay = Optional.ofNullable(all.delaysMs().get(step))
                .map(ms -> Map.of(0, ms))
                .orElse(Map.of());
        var alone =
                new Command.Pacing(all.maxLateMs(), all.onMissedTrigger(), all.minIntervalMs(), delay, all.followUm());
        preparation = new Preparation(
                new Command.Sequence(List.of(cast.plan(step).step()), triggers.timeoutMs(), alone),
                pose,
                parts.planner());
    }

    /**
     * Does what can be done now, on the other threads. May throw a {@link Refusal}.
     *
     * @param soonestNanos when the step can begin, at the soonest
     * @param solver begins a solve from the step's last hologram if it can, and later hands over the result
     */
    Optional<Cast.Followed> advance(long soonestNanos, Solving solver) {
        if (planning == null && stop == null) {
            Gate gate = parts.gateFor(cast.ticket());
            begin(() -> preparation.draft(gate));
        }
        if (planning != null && planning.hasEnded()) {
            stop = planning.result();
            planning = null;
        }
        if (planning == null && stop instanceof Preparation.NeedsSolve needs) {
            solver.begin(needs.foci(), previous, solution -> judge(Optional.of(solution), soonestNanos));
        } else if (planning == null && stop instanceof Preparation.Ready) {
            judge(Optional.empty(), soonestNanos);
        }
        return stop instanceof Preparation.Passed passed ? Optional.of(followed(passed)) : Optional.empty();
    }

    /** The solver, as far as a step that is planned again needs it. */
    interface Solving {
        void begin(Foci foci, @Nullable Solution previous, Consumer<Solution> done);
    }

    private void judge(Optional<Solution> solved, long soonestNanos) {
        Gate gate = parts.gateFor(cast.ticket());
        long fromNanos = Math.max(soonestNanos, parts.recorder().turnNanos());
        begin(() -> preparation.advance(solved, gate, fromNanos));
    }

    private void begin(Supplier<Preparation.Stop> piece) {
        planning = parts.planners().beginAside(piece);
    }

    /** Makes the step again as a journal's plan has it, on this thread, for a replay. */
    Cast.Followed restore(JsonNode plan, long onsetNanos, PhaseFrame frame) {
        Gate gate = parts.gateFor(cast.ticket());
        Optional<Solution> solved = Optional.empty();
        if (preparation.draft(gate) instanceof Preparation.NeedsSolve needs) {
            var task = new SolveTask(
                    needs.foci(),
                    null,
                    previous == null ? null : previous.hologram(),
                    frame,
                    new AtomicBoolean(),
                    true);
            if (!(task.again(parts.setup().solver(), plan) instanceof Input.Solved(Solution solution))) {
                throw new Trip(Code.SOLVER, "a step that followed a transform could not be solved again");
            }
            solved = Optional.of(solution);
        }

        return followed((Preparation.Passed)
                preparation.advance(solved, gate, Math.max(parts.recorder().turnNanos(), onsetNanos)));
    }

    private Cast.Followed followed(Preparation.Passed passed) {
        return new Cast.Followed(passed.steps().getFirst(), pose);
    }
}
