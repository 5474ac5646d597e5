package org.holostim.controller.loop;

import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.plan.Planner;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.safety.Dose;
import org.holostim.controller.safety.Gate;
import org.holostim.controller.safety.LightSwitch;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.rig.Rig;
import tools.jackson.databind.node.ObjectNode;

/** What the jobs of one controller share. */
record Parts(
        Setup setup,
        RigClock clock,
        Recorder recorder,
        SolverSlot slot,
        Planners planners,
        Stage stage,
        Routes routes,
        Tracking tracking,
        Planner planner,
        Gate gate,
        Dose dose,
        LightSwitch lightSwitch,
        Hindsight hindsight) {
    static Parts of(Setup setup, RigClock clock, Workers workers, Hindsight hindsight) {
        Rig rig = setup.rig();
        var recorder = new Recorder(setup, workers, clock);
        var planner = new Planner(rig, hindsight);
        var slot = new SolverSlot(workers, recorder, rig.supervision().solverTimeoutMs());
        var dose = new Dose(
                rig.limits(), setup.inheritance().atNanos(), setup.inheritance().dose());
        return new Parts(
                setup,
                clock,
                recorder,
                slot,
                new Planners(workers, recorder, rig.supervision().solverTimeoutMs()),
                new Stage(setup, slot, recorder, clock, planner.settleMs()),
                new Routes(slot, recorder),
                new Tracking(),
                planner,
                new Gate(rig, dose),
                dose,
                new LightSwitch(setup.devices(), rig.supervision(), clock),
                hindsight);
    }

    /** With the dose as it is now, for a planning thread. */
    Gate gateFor(Ticket ticket) {
        return new Gate(hindsight.judging(setup.rig(), ticket.number()), dose).snapshot();
    }

    ObjectNode figures(Solution solution) {
        return Replies.figures(
                solution.hologram(), solution.foci().recipe(), setup.solver().backend());
    }
}
