package org.holostim.controller.startup;

import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Hologram;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.Rig;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gets the hot paths compiled before they are needed. Until then, the Vector API is dozens of times slower. */
public final class WarmUp {
    private static final Logger LOG = LoggerFactory.getLogger(WarmUp.class);
    private static final int SOLVES = 12;

    private WarmUp() {}

    /** Warms the kernel of the paraxial lens. */
    public static void kernel() {
        kernel(Objective.Defocus.PARAXIAL);
    }

    public static void kernel(Objective.Defocus defocus) {
        KernelWarmUp.points(defocus);
    }

    public static void pictures() {
        KernelWarmUp.pictures();
    }

    /** Warms the kernel, this solver's buffers, and the way from a command to its reply. */
    public static void controller(Solver solver, Rig rig) {
        kernel(rig.optics().objective().defocus());
        buffers(solver, rig);
        var rehearsal = new Rehearsal(rig);
        rehearsal.stimuli();
        rehearsal.sequence();
    }

    /**
     * Warms all that a server needs for its first command. Its start is dead time after a crash, so the waits of one part
     * are filled with the work of another.
     *
     * @param connecting makes the real link, which mostly waits
     */
    static void server(Solver solver, Rig rig, boolean embedded, Work connecting) throws InterruptedException {
        var rehearsal = new Rehearsal(rig);
        var kernelIsWarm = new CountDownLatch(1);
        var commandsAreWarm = new CountDownLatch(1);
        Thread commands = aside(() -> {
            try {
                if (embedded) {
                    rehearsal.overBroker(kernelIsWarm, commandsAreWarm::countDown);
                } else {
                    kernelIsWarm.await();
                    rehearsal.stimuli();
                }
            } finally {
                commandsAreWarm.countDown();
            }
        });

        try {
            kernel(rig.optics().objective().defocus());
        } finally {
            kernelIsWarm.countDown();
        }

        if (rig.slm().present()) {
            pictures();
        }
        buffers(solver, rig);

        commandsAreWarm.await();

        Thread sequence = aside(rehearsal::sequence);
        try {
            connecting.run();
        } finally {
            // The rehearsal has a temporary folder to remove.
            commands.join();
            sequence.join();
        }
    }

    interface Work {
        void run() throws InterruptedException;
    }

    private static Thread aside(Work work) {
        return Thread.ofPlatform().daemon().name("warm-up").start(() -> {
            try {
                work.run();
            } catch (InterruptedException | RuntimeException e) {
                LOG.warn("The first commands will be slower, because the warm-up failed: {}", e.toString());
            }
        });
    }

    private static void buffers(Solver solver, Rig rig) {
        Reach reach = Reach.of(rig.slm(), rig.optics());
        PhaseFrame frame = PhaseFrame.blank(rig.slm());
        Hologram previous = null;
        for (int i = 0; i < SOLVES; i++) {
            List<Target> pattern = i == 0 ? Patterns.grid(6) : i == 1 ? Patterns.cloud(3, i) : Patterns.cloud(128, i);
            previous =
                    solver.solve(Patterns.within(reach, pattern), Recipe.DEFAULT, Budget.ofSteps(30), previous, frame);
        }
    }
}
