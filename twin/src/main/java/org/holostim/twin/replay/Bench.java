package org.holostim.twin.replay;

import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.journal.Inheritance;
import org.holostim.controller.journal.MemoryJournal;
import org.holostim.controller.loop.Setup;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.sim.devices.SimulatedRig;
import org.holostim.twin.check.Findings;
import org.holostim.twin.check.Witness;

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
        this.clock = clock;
        witness = new Witness(belief.rig(), world, findings);
        simulated = new SimulatedRig(
                world.rig(),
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
        loop = new VirtualLoop(
                new Setup(
                        belief.rig(),
                        simulated.devices(),
                        solver,
                        journal,
                        inheritance,
                        (_, message) -> witness.published(message),
                        "twin"),
                clock,
                pacing,
                hindsight);
    }

    @Override
    public void close() {
        simulated.report();
    }
}
