package org.holostim.controller.startup;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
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
import org.holostim.controller.hologram.picture.Projections;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.internal.device.Projectors;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.PhaseFrame;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Times a device against the CPU on whole solves, with their transfers. */
final class Race {
    private static final Logger LOG = LoggerFactory.getLogger(Race.class);
    private static final int ROUNDS = 12;

    /** A back end that is this slow has shown all that it needs to. */
    private static final long ENOUGH_NANOS = 1_500_000_000;

    /** A trial of pictures has this many iterations, so that their transfers count but do not decide. */
    private static final int PICTURE_ITERATIONS = 4;

    private Race() {}

    private record Result(boolean deviceWins, String reason) {}

    /** Owns both. A device that loses is closed, and one that wins keeps the CPU to fall back on. */
    static Solver winner(DeviceWorkspace device, Workspace cpu, RigClock clock) {
        Result result = run("two test patterns", device.device(), points(device, clock), points(cpu, clock), clock);
        if (result.deviceWins()) {
            return new Solver(new Solver.Choice(device, result.reason()), cpu, clock);
        }
        closeLoser(device::close);
        return new Solver(new Solver.Choice(cpu, result.reason()), clock);
    }

    /** Does the same for pictures, which are another kind of work and may have another winner. */
    static Projectors.Choice winner(
            Projectors.Device device, Function<Scene, Projector> cpu, Scene scene, RigClock clock) {
        Result result = device.objection(scene)
                .map(why -> new Result(false, why))
                .orElseGet(() -> run(
                        "a short solve of a picture",
                        device.device(),
                        picture(device::project, scene),
                        picture(cpu, scene),
                        clock));
        if (!result.deviceWins()) {
            closeLoser(device::close);
        }
        return new Projectors.Choice(result.deviceWins() ? Optional.of(device) : Optional.empty(), result.reason());
    }

    /** A device that failed its trial may fail to close too, which must not keep the CPU from taking over. */
    private static void closeLoser(Runnable close) {
        try {
            close.run();
        } catch (BackendFailure e) {
            LOG.warn("While closing a device that is not used: {}", e.getMessage());
        }
    }

    private static Result run(String what, String device, Runnable onDevice, Runnable onCpu, RigClock clock) {
        try {
            double deviceMs = bestMs(onDevice, clock);
            double cpuMs = bestMs(onCpu, clock);
            return new Result(
                    deviceMs < cpuMs,
                    String.format(
                            Locale.ROOT,
                            "%s took %.1f ms on the CPU and %.1f ms on %s",
                            what,
                            cpuMs,
                            deviceMs,
                            device));
        } catch (BackendFailure e) {
            return new Result(false, device + " failed its trial: " + e.getMessage());
        }
    }

    private static Runnable picture(Function<Scene, Projector> projectors, Scene scene) {
        byte[] grey = new byte[scene.aperture().amplitudes().length];
        return () -> {
            try (Projector projector = projectors.apply(scene)) {
                Projections.solve(scene, projector, true, PICTURE_ITERATIONS, () -> true, grey);
            }
        };
    }

    /** A cloud needs few full passes and a grid many small ones, which a device's latency makes dear. */
    private static Runnable points(Workspace workspace, RigClock clock) {
        Pupil pupil = workspace.pupil();
        Reach reach = Reach.of(pupil.slm(), pupil.optics());
        var solver = new Solver(new Solver.Choice(workspace, "a trial"), clock);
        PhaseFrame frame = PhaseFrame.blank(pupil.slm());
        return () -> {
            for (List<Target> pattern : List.of(Patterns.cloud(100, 1), Patterns.grid(6))) {
                solver.solve(Patterns.within(reach, pattern), Recipe.DEFAULT, Budget.ofSteps(30), null, frame);
            }
        };
    }

    private static double bestMs(Runnable solve, RigClock clock) {
        long startNanos = clock.nowNanos();
        long bestNanos = Long.MAX_VALUE;
        for (int round = 0; round < ROUNDS && (round < 2 || clock.nowNanos() - startNanos < ENOUGH_NANOS); round++) {
            long before = clock.nowNanos();
            solve.run();
            bestNanos = Math.min(bestNanos, clock.nowNanos() - before);
        }
        return Nanos.toMillis(bestNanos);
    }
}
