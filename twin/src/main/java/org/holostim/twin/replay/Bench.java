package org.holostim.twin.replay;

import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.internal.optics.LensAdvice;
import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.journal.Inheritance;
import org.holostim.controller.journal.MemoryJournal;
import org.holostim.controller.loop.Setup;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.Timing;
import org.holostim.sim.devices.SimulatedRig;
import org.holostim.twin.check.Findings;
import org.holostim.twin.check.Witness;
import org.holostim.twin.internal.timing.HostCosts;

/** One session of the controller on a simulated rig, with a witness in the sample. */
final class Bench implements AutoCloseable {
    final VirtualClock clock;
    final SimulatedRig simulated;
    final Witness witness;
    final VirtualLoop loop;

    /** Shows {@code records} what the replayed controller journals. The solver stays the caller's. */
    Bench(
            RigFile belief,
            RigFile world,
            Solver solver,
            VirtualClock clock,
            Inheritance inheritance,
            VirtualLoop.Pacing pacing,
            Hindsight hindsight,
            Findings findings,
            MemoryJournal.Listener records) {
        findings.session(belief, world);
        LensAdvice.warning(belief).ifPresent(warning -> findings.note("Mind the lens: " + warning + "."));
        this.clock = clock;
        Rig believed = hindsight.isStepByStep() ? belief.rig().withTiming(Timing.STEP_BY_STEP) : belief.rig();
        witness = new Witness(believed, world, findings, !hindsight.isStepByStep());
        simulated = new SimulatedRig(
                world.rig().withTiming(believed.timing()),
                pacing == VirtualLoop.Pacing.MANUAL ? world.truth().withoutTriggers() : world.truth(),
                clock,
                witness::exposed);
        simulated.watchShutter(witness::shutterOpen);
        var journal = new MemoryJournal((kind, nanos, body) -> {
            switch (kind) {
                case PLAN -> witness.planned(body, () -> simulated.specimen().catchUp());
                case REPLY -> witness.replied(body.path("reply"));
                case STIMULUS -> witness.ended(body);
                default -> {}
            }
            records.record(kind, nanos, body);
        });
        // A journal has the times that its computer took, and a script is given those of a usual one.
        var costs = new HostCosts(belief);
        Devices devices =
                pacing == VirtualLoop.Pacing.INSTANT ? costs.slowing(simulated.devices(), clock) : simulated.devices();
        loop = new VirtualLoop(
                new Setup(
                        believed,
                        devices,
                        solver,
                        journal,
                        inheritance,
                        (_, message) -> witness.published(message),
                        "twin"),
                clock,
                pacing,
                hindsight);
        loop.paceDrawing(costs::drawNanos);
    }

    @Override
    public void close() {
        simulated.report();
    }
}
