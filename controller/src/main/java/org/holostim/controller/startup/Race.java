package org.holostim.controller.startup;

import java.util.List;
import java.util.Locale;
import org.holostim.controller.hologram.BackendFailure;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.hologram.Workspace;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.PhaseFrame;

/** Times a device against the CPU on whole solves, with their transfers. */
final class Race {
    private static final int ROUNDS = 12;

    /** A back end that is this slow has shown all that it needs to. */
    private static final long ENOUGH_NANOS = 1_500_000_000;

    private Race() {}

    /** Owns both. A device that loses is closed, and one that wins keeps the CPU to fall back on. */
    static Solver winner(DeviceWorkspace device, Workspace cpu, RigClock clock) {
        String reason;
        try {
            double deviceMs = bestMs(device, clock);
            double cpuMs = bestMs(cpu, clock);
            reason = String.format(
                    Locale.ROOT,
                    "two test patterns took %.1f ms on the CPU and %.1f ms on %s",
                    cpuMs,
                    deviceMs,
                    device.device());
            if (deviceMs < cpuMs) {
                return new Solver(new Solver.Choice(device, reason), cpu, clock);
            }
        } catch (BackendFailure e) {
            reason = device.device() + " failed its trial: " + e.getMessage();
        }
        device.close();
        return new Solver(new Solver.Choice(cpu, reason), clock);
    }

    /** A cloud needs few full passes and a grid many small ones, which a device's latency makes dear. */
    private static double bestMs(Workspace workspace, RigClock clock) {
        Pupil pupil = workspace.pupil();
        Reach reach = Reach.of(pupil.slm(), pupil.optics());
        var solver = new Solver(new Solver.Choice(workspace, "a trial"), clock);
        PhaseFrame frame = PhaseFrame.blank(pupil.slm());
        long startNanos = clock.nowNanos();
        long bestNanos = Long.MAX_VALUE;
        for (int round = 0; round < ROUNDS && (round < 2 || clock.nowNanos() - startNanos < ENOUGH_NANOS); round++) {
            long before = clock.nowNanos();
            for (List<Target> pattern : List.of(Patterns.cloud(100, 1), Patterns.grid(6))) {
                solver.solve(Patterns.within(reach, pattern), Recipe.DEFAULT, Budget.ofSteps(30), null, frame);
            }
            bestNanos = Math.min(bestNanos, clock.nowNanos() - before);
        }
        return Nanos.toMillis(bestNanos);
    }
}
