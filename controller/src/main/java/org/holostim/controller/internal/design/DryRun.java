package org.holostim.controller.internal.design;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.Draft;
import org.holostim.controller.plan.Planner;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Request;
import org.holostim.controller.protocol.Step;
import org.holostim.controller.safety.Dose;
import org.holostim.controller.safety.Gate;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.Rig;
import tools.jackson.databind.node.ObjectNode;

/** Plans and judges steps with the controller's own planner, solver and gate. Its methods throw a {@link Refusal}. */
final class DryRun {
    private final Rig rig;
    private final Planner planner;
    private final Gate gate;
    private final Solver solver;
    private final PhaseFrame frame;

    /** A series of powers needs one hologram, so each is kept under its targets' shares. */
    private final Map<List<Target>, Solution> solutions = new HashMap<>();

    DryRun(Rig rig, Solver solver) {
        this.rig = rig;
        this.solver = solver;
        planner = new Planner(rig);
        gate = new Gate(rig, new Dose(rig.limits(), 0, List.of()));
        frame = PhaseFrame.blank(rig.slm());
    }

    static Command.Light parsed(ObjectNode command) {
        return switch (Request.parse(Json.text(command).getBytes(UTF_8)).command()) {
            case Command.Light light -> light;
            case Command.Invalid(Reason reason) -> throw new Refusal(reason);
            case Command other -> throw new IllegalArgumentException("it makes no light: " + other);
        };
    }

    private static Step step(ObjectNode fields) {
        return parsed(Commands.of("design", "stimulate").setAll(fields)).steps().getFirst();
    }

    /** Does all the checks that need no hologram. */
    Draft draft(ObjectNode fields) {
        return draft(step(fields));
    }

    private Draft draft(Step step) {
        gate.screen(List.of(step), Pose.AT_REST);
        return planner.draft(step);
    }

    StepPlan plan(ObjectNode fields) {
        Step step = step(fields);
        Draft draft = draft(step);
        StepPlan plan = planner.plan(draft, draft.aim().map(this::solution), step);
        var _ = gate.judge(List.of(plan), 0);
        return plan;
    }

    StepPlan asSham(StepPlan plan) {
        return plan.asSham(rig.laser().powerMw(0));
    }

    private Solution solution(Foci aim) {
        double totalMw = aim.totalPowerMw();
        return solutions.computeIfAbsent(
                aim.targets().stream()
                        .map(target -> target.withPowerMw((float) (target.powerMw() / totalMw)))
                        .toList(),
                _ -> new Solution(aim, solver.solve(aim.targets(), aim.recipe(), Budget.UNLIMITED, null, frame), ""));
    }

    /** Checks that the rig can keep a sequence's times. */
    void requireTimes(Command.Light sequence) {
        var _ = planner.draft(sequence, Pose.AT_REST);
    }

    /** Checks what can be known of a scan without its path. */
    void requireScan(ObjectNode scan) {
        Command.Light command = parsed(scan);
        gate.screen(command.steps(), Pose.AT_REST);
        var _ = planner.request((Command.Scan) command, Pose.AT_REST);
    }
}
