package org.holostim.controller.loop;

import java.util.List;
import org.holostim.controller.internal.timing.Slot;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.safety.Gate;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.Rig;

/** One command's cleared steps, with what every part of their playout needs. */
record Cast(Ticket ticket, List<Gate.Cleared> steps, Pose pose, Totals totals, Parts parts) {
    String id() {
        return ticket.id();
    }

    int size() {
        return steps.size();
    }

    StepPlan plan(int step) {
        return steps.get(step).plan();
    }

    Slot slot(int step) {
        return steps.get(step).slot();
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
