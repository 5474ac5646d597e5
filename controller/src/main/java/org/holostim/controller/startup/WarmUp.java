package org.holostim.controller.startup;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.Inheritance;
import org.holostim.controller.journal.MemoryJournal;
import org.holostim.controller.json.Json;
import org.holostim.controller.loop.Input;
import org.holostim.controller.loop.Setup;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.mqtt.Client;
import org.holostim.controller.mqtt.Login;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Topics;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Rig;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gets the hot paths compiled before they are needed. Until then, the Vector API is dozens of times slower. */
public final class WarmUp {
    /** The same loops as on a real SLM, at a cost that the interpreter can bear. */
    private static final RigFile SMALL = RigFile.parse("""
            slm = { width_px = 160, height_px = 160, pupil_px = 160 }
            optics = { block_radius_um = 0 }
            limits = { average_power_mw = 1e6 }
            """, "the warm-up rig");

    private static final Logger LOG = LoggerFactory.getLogger(WarmUp.class);
    private static final long MAX_NANOS = 6_000_000_000L;
    private static final long QUIET_NANOS = 300_000_000;
    private static final int COMMANDS = 300;
    private static final AtomicBoolean KERNEL_IS_WARM = new AtomicBoolean();

    private WarmUp() {}

    /** Runs small solves until they are fifty times faster than the first, and have stopped gaining. */
    public static void kernel() {
        if (KERNEL_IS_WARM.getAndSet(true)) {
            return;
        }
        Rig rig = SMALL.rig();

        long start = System.nanoTime();
        try (Solver solver = Backend.CPU.solver(rig)) {
            PhaseFrame frame = PhaseFrame.blank(rig.slm());
            long firstNanos = round(solver, frame);
            long bestNanos = firstNanos;
            long bestAt = System.nanoTime();
            while (System.nanoTime() - start < MAX_NANOS
                    && (bestNanos > firstNanos / 50 || System.nanoTime() - bestAt < QUIET_NANOS)) {
                long nanos = round(solver, frame);
                if (nanos < 0.9 * bestNanos) {
                    bestNanos = nanos;
                    bestAt = System.nanoTime();
                }
            }
        }
    }

    private static long round(Solver solver, PhaseFrame frame) {
        long start = System.nanoTime();
        for (List<Target> pattern :
                List.of(Patterns.cloud(60, 1), Patterns.rotated(Patterns.grid(4), 1), Patterns.cloud(5, 1))) {
            solver.solve(pattern, Recipe.DEFAULT, Budget.ofSteps(12), null, frame);
        }
        return System.nanoTime() - start;
    }

    /**
     * The embedded broker is a lot of code, and would add milliseconds to the first hundreds of commands. This runs them
     * through a throwaway one on loopback, whose password nobody else has.
     */
    static void broker() throws InterruptedException {
        var address = new Broker(
                "127.0.0.1",
                0,
                false,
                Optional.of(new Login("warm-up", UUID.randomUUID().toString())),
                Optional.empty());
        try (var journal = TemporaryFolder.create();
                var server = new Server(new Server.Options(SMALL, journal.path(), address, true, Backend.CPU))) {
            server.startCold(UnaryOperator.identity());
            try (var client = new Client(server.broker(), new Topics(SMALL.rig().name()))) {
                for (int i = 0; i < COMMANDS; i++) {
                    client.call(
                            "c" + i,
                            Commands.prepare("c" + i, Patterns.cloud(60, i)).toString());
                }
            }
        } catch (Problem e) {
            LOG.warn(
                    "The first commands will be slower, because the broker could not be warmed up: {}", e.getMessage());
        }
    }

    /** The kernel, the way from a command to its reply on a simulated rig of its own, and then this solver's buffers. */
    public static void controller(Solver solver, Rig rig) {
        kernel();
        try (Solver smallSolver = Backend.CPU.solver(SMALL.rig())) {
            var clock = new VirtualClock(Instant.EPOCH);
            Devices devices = Simulation.devices(SMALL, clock, () -> {});
            var journal = new MemoryJournal((_, _, record) -> Json.MAPPER.writeValueAsBytes(record));
            var loop = new VirtualLoop(
                    new Setup(SMALL.rig(), devices, smallSolver, journal, Inheritance.none(), (_, _) -> {}, "warm-up"),
                    clock,
                    VirtualLoop.Pacing.INSTANT);
            loop.handle(Input.Message.of(Commands.arm("arm", 60_000).toString()));
            for (int i = 0; i < COMMANDS; i++) {
                List<Target> targets = Patterns.cloud(40, i / 2);
                loop.handle(Input.Message.of(
                        (i % 2 == 0 ? Commands.prepare("c" + i, targets) : Commands.stimulate("c" + i, targets, 1))
                                .toString()));
                loop.runUntil(clock.nowNanos() + Nanos.ofMillis(20));
            }
        }
        Reach reach = Reach.of(rig.slm(), rig.optics());

        PhaseFrame frame = PhaseFrame.blank(rig.slm());
        for (int i = 0; i < 30; i++) {
            List<Target> pattern =
                    i % 3 == 0 ? Patterns.cloud(128, i) : i % 3 == 1 ? Patterns.grid(6) : Patterns.cloud(3, i);
            solver.solve(Patterns.within(reach, pattern), Recipe.DEFAULT, Budget.ofSteps(30), null, frame);
        }
    }
}
