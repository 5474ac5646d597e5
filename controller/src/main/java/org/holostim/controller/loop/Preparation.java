package org.holostim.controller.loop;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.holostim.controller.internal.refusal.Offenders;
import org.holostim.controller.internal.timing.TriggerPace;
import org.holostim.controller.plan.Draft;
import org.holostim.controller.plan.Planner;
import org.holostim.controller.plan.ScanRequest;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.safety.Gate;
import org.holostim.controller.scan.Cycle;
import org.holostim.drivers.rig.Pose;
import org.jspecify.annotations.Nullable;

/**
 * Takes a command for light from its drafts to the gate's verdict. It runs on the planning threads, a piece at a time, and stops
 * wherever it needs the solver. Any piece may throw a {@link Refusal}.
 */
final class Preparation {
    /** What a piece has come to. */
    sealed interface Stop {}

    record NeedsRoute(ScanRequest request) implements Stop {}

    /** @param planned how many steps are done */
    record NeedsSolve(Foci foci, @Nullable Solution previous, int planned) implements Stop {}

    /** Nothing has to be solved before the next piece. */
    record Ready() implements Stop {}

    /** @param leadSamples the longest that any step needs before its light */
    record Passed(List<Gate.Cleared> steps, List<String> warnings, long leadSamples) implements Stop {}

    private final Command.Light command;
    private final Pose pose;
    private final Planner planner;
    private final List<StepPlan> plans = new ArrayList<>();
    private final Map<Foci, Solution> solutions = new HashMap<>();
    private List<Draft> drafts = List.of();
    private Optional<Foci> aim = Optional.empty();

    Preparation(Command.Light command, Pose pose, Planner planner) {
        this.command = command;
        this.pose = pose;
        this.planner = planner;
    }

    /** Refuses what can be seen to be impossible before any solving. */
    Stop draft(Gate gate) {
        gate.screen(command.steps(), pose);
        return command instanceof Command.Scan scan
                ? new NeedsRoute(planner.request(scan, pose))
                : drafted(planner.draft(command, pose));
    }

    Stop routed(Optional<Cycle> cycle) {
        return drafted(List.of(planner.draft((Command.Scan) command, pose, cycle)));
    }

    private Stop drafted(List<Draft> all) {
        drafts = all;
        aim = drafts.getFirst().aim();
        return aim.<Stop>map(foci -> new NeedsSolve(foci, null, 0)).orElseGet(Ready::new);
    }

    /** Plans steps until one needs a new hologram, and has them all judged once none does. */
    Stop advance(Optional<Solution> solved, Gate gate, long nowNanos) {
        solved.ifPresent(solution -> solutions.put(aim.orElseThrow(), solution));
        while (plans.size() < drafts.size()) {
            Optional<Solution> solution = aim.map(solutions::get);
            if (aim.isPresent() && solution.isEmpty()) {
                return new NeedsSolve(aim.get(), plans.getLast().solution().orElse(null), plans.size());
            }
            plans.add(planner.plan(
                    drafts.get(plans.size()), solution, command.steps().get(plans.size())));
            aim = plans.size() < drafts.size() ? drafts.get(plans.size()).aim() : Optional.empty();
        }
        List<Gate.Cleared> cleared = new ArrayList<>(gate.judge(plans, nowNanos, TriggerPace.of(command)));
        cleared.set(0, cleared.getFirst().laidOut());
        return new Passed(
                cleared,
                drafts.stream()
                        .flatMap(draft -> draft.warnings().stream())
                        .distinct()
                        .limit(Offenders.MAX_LISTED)
                        .toList(),
                drafts.stream().mapToLong(Draft::leadSamples).max().orElse(0));
    }
}
