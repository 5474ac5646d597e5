package org.holostim.controller.loop;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.holostim.controller.internal.timing.Slot;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.safety.Gate;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.Rig;

/** One command's cleared steps, with what every part of their playout needs. */
final class Cast {
    /** A step that has been planned and judged again, for a newer transform. */
    record Followed(Gate.Cleared step, Pose pose) {}

    private final Ticket ticket;
    private final List<Gate.Cleared> judged;
    private final Aim aim;
    private final Totals totals;
    private final Parts parts;
    private final Map<Integer, Followed> followed = new HashMap<>();
    private double addedMj;

    Cast(Ticket ticket, List<Gate.Cleared> judged, Aim aim, Totals totals, Parts parts) {
        this.ticket = ticket;
        this.judged = judged;
        this.aim = aim;
        this.totals = totals;
        this.parts = parts;
    }

    Ticket ticket() {
        return ticket;
    }

    Aim aim() {
        return aim;
    }

    Totals totals() {
        return totals;
    }

    Parts parts() {
        return parts;
    }

    String id() {
        return ticket.id();
    }

    int size() {
        return judged.size();
    }

    Gate.Cleared step(int step) {
        Followed anew = followed.get(step);
        return anew == null ? judged.get(step) : anew.step();
    }

    Pose pose(int step) {
        Followed anew = followed.get(step);
        return anew == null ? aim.pose() : anew.pose();
    }

    StepPlan plan(int step) {
        return step(step).plan();
    }

    /** A step keeps its place on the timeline that the gate judged as a whole. */
    Slot slot(int step) {
        return judged.get(step).slot();
    }

    /** How much may leak onto the targets while the whole command waits for triggers. */
    double spareMj() {
        return judged.getFirst().spareMj() - addedMj;
    }

    boolean isFollowed(int step) {
        return followed.containsKey(step);
    }

    int followedSteps() {
        return followed.size();
    }

    /** @throws Trip if the new plan would take the whole command past its energy */
    void follow(int step, Followed anew) {
        double moreMj = energyMj(anew.step().plan()) - energyMj(plan(step));
        if (moreMj > spareMj() + 1e-9) {
            throw Trip.energySpent("following the transform", step, rig().limits());
        }
        addedMj += moreMj;
        followed.put(step, anew);
    }

    private static double energyMj(StepPlan plan) {
        return plan.targetsMw() * plan.train().weightedSeconds();
    }

    Rig rig() {
        return parts.setup().rig();
    }

    long nowNanos() {
        return parts.clock().nowNanos();
    }

    /** Sends a warning event. */
    void warn(Code code, int step, String message) {
        parts.recorder()
                .event(
                        "warning",
                        new Reason(code, message).toJson().put("id", id()).put("step", step));
    }
}
