package org.holostim.controller.startup;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.TestCards;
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
import org.holostim.controller.shape.Disc;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.node.ObjectNode;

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
    private static final int SEQUENCES = 6;
    private static final int SEQUENCE_STEPS = 500;
    private static final Set<Object> WARM = ConcurrentHashMap.newKeySet();

    private WarmUp() {}

    /** That of the paraxial lens. */
    public static void kernel() {
        kernel(Objective.Defocus.PARAXIAL);
    }

    public static void kernel(Objective.Defocus defocus) {
        if (WARM.add(defocus)) {
            Rig rig = SMALL.withDefocus(defocus).rig();
            try (Solver solver = Backend.CPU.solver(rig)) {
                PhaseFrame frame = PhaseFrame.blank(rig.slm());
                repeat(() -> round(solver, frame), 50);
            }
        }
    }

    /** Sides of 120 and 154 have every kind of pass, and two depths need the lens. */
    public static void pictures() {
        if (WARM.add(Projector.class)) {
            var small = new PhaseFrame(154, 120);
            List<Target> discs = Stream.of(0, 20)
                    .map(zUm -> new Target(new SamplePoint(zUm, 30, zUm), 1, "", Optional.of(new Disc(40))))
                    .toList();
            try (Solver solver = Backend.CPU.solver(SMALL.rig())) {
                PhaseFrame frame = PhaseFrame.blank(SMALL.rig().slm());
                repeat(
                        () -> {
                            Backend.CPU.solvePicture(
                                    TestCards.spots(154, 120, 300, 1), OptionalLong.of(0), true, 4, small);
                            solver.solve(discs, Recipe.DEFAULT, Budget.ofSteps(1), null, frame);
                        },
                        40);
            }
        }
    }

    /** Until it is so many times faster than at first, and has stopped gaining. */
    private static void repeat(Runnable round, int speedUp) {
        long start = System.nanoTime();
        round.run();
        long firstNanos = System.nanoTime() - start;
        long bestNanos = firstNanos;
        long bestAt = System.nanoTime();
        while (System.nanoTime() - start < MAX_NANOS
                && (bestNanos > firstNanos / speedUp || System.nanoTime() - bestAt < QUIET_NANOS)) {
            long before = System.nanoTime();
            round.run();
            long nanos = System.nanoTime() - before;
            if (nanos < 0.9 * bestNanos) {
                bestNanos = nanos;
                bestAt = System.nanoTime();
            }
        }
    }

    private static void round(Solver solver, PhaseFrame frame) {
        for (List<Target> pattern :
                List.of(Patterns.cloud(60, 1), Patterns.rotated(Patterns.grid(4), 1), Patterns.cloud(5, 1))) {
            solver.solve(pattern, Recipe.DEFAULT, Budget.ofSteps(12), null, frame);
        }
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
        kernel(rig.optics().objective().defocus());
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
            sequences(loop, clock);
        }
        Reach reach = Reach.of(rig.slm(), rig.optics());

        PhaseFrame frame = PhaseFrame.blank(rig.slm());
        for (int i = 0; i < 30; i++) {
            List<Target> pattern =
                    i % 3 == 0 ? Patterns.cloud(128, i) : i % 3 == 1 ? Patterns.grid(6) : Patterns.cloud(3, i);
            solver.solve(Patterns.within(reach, pattern), Recipe.DEFAULT, Budget.ofSteps(30), null, frame);
        }
    }

    /** The compiler would otherwise take a core from the first fast sequence. */
    private static void sequences(VirtualLoop loop, VirtualClock clock) {
        for (int i = 0; i < SEQUENCES; i++) {
            List<ObjectNode> steps = IntStream.range(0, SEQUENCE_STEPS)
                    .mapToObj(step -> Commands.step(
                                    List.of(new Target(30 + step % 40, 20, 0, 1), new Target(-30, 50, 10, 1)), 3)
                            .put("at_ms", 10 * step))
                    .toList();
            loop.handle(Input.Message.of(Commands.sequence("s" + i, steps).toString()));
            loop.runUntil(clock.nowNanos() + Nanos.ofMillis(10 * SEQUENCE_STEPS + 100));
        }
    }
}
