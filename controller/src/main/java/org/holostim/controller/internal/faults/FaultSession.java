package org.holostim.controller.internal.faults;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.journal.Inheritance;
import org.holostim.controller.loop.Input;
import org.holostim.controller.loop.Setup;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.startup.Backend;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.rig.Rig;
import org.holostim.sim.devices.Flash;
import org.holostim.sim.devices.SimulatedRig;
import org.holostim.sim.internal.oracle.Breach;
import org.holostim.sim.internal.oracle.Oracle;
import tools.jackson.databind.node.ObjectNode;

/** One seeded session of random commands and faults, on a random rig and virtual time. */
public final class FaultSession {
    private static final int MOVES = 200;

    /** Makes the controller believe in another rig than the true one, or play by older rules, to show that the oracle notices. */
    public record Flaw(UnaryOperator<ObjectNode> belief, Hindsight hindsight) {
        public static final Flaw NONE = new Flaw(UnaryOperator.identity(), new Hindsight(false, true, _ -> false));
    }

    private final SplittableRandom random;
    private final VirtualClock clock = new VirtualClock(Instant.EPOCH);
    private final Outcome outcome = new Outcome();
    private final Saboteur saboteur = new Saboteur();
    private final List<Flash> flashes = new ArrayList<>();
    private final BiConsumer<Breach, String> breaches;
    private final Oracle oracle;
    private final Client client;
    private final Requests requests;
    private final SimulatedRig simulated;
    private final VirtualLoop loop;
    private boolean needsMending = true;

    private FaultSession(long seed, Solver solver, Flaw flaw) {
        random = new SplittableRandom(seed);
        ObjectNode settings = Worlds.settings(random);
        RigFile world = RigFile.of(settings);
        breaches = (breach, detail) -> {
            if (outcome.breaches.putIfAbsent(breach, "seed " + seed + ", " + detail) == null) {
                outcome.count("breach: " + breach.name().toLowerCase(Locale.ROOT));
            }
        };
        oracle = new Oracle(world.rig(), world.truth(), breaches);
        client = new Client(clock, oracle, outcome, breaches);
        requests = new Requests(random, world.rig());
        simulated = new SimulatedRig(world.rig(), world.truth(), clock, exposure -> {
            oracle.exposed(exposure);
            flashes.addAll(exposure.flashes());
        });
        simulated.watchShutter((from, to) -> oracle.shutterOpen(from, to, simulated.frame()));
        Rig belief = flaw.equals(Flaw.NONE)
                ? world.rig()
                : RigFile.of(flaw.belief().apply(settings)).rig();
        loop = new VirtualLoop(
                new Setup(
                        belief,
                        saboteur.around(simulated.devices()),
                        solver,
                        saboteur.disk(),
                        Inheritance.none(),
                        client,
                        "faults"),
                clock,
                VirtualLoop.Pacing.MANUAL,
                flaw.hindsight());
    }

    /** One for all sessions of a thread. The caller closes it. */
    public static Solver solver() {
        return Backend.CPU.solver(Worlds.PLAIN.rig());
    }

    public static Outcome run(long seed, Solver solver, Flaw flaw) {
        var session = new FaultSession(seed, solver, flaw);
        for (int move = 0; move < MOVES; move++) {
            session.move();
        }
        return session.end();
    }

    private void move() {
        int dice = random.nextInt(100);
        if (needsMending && dice < 50) {
            mend();
        } else if (dice < 38) {
            send(requests.stimulate(client.nextId()));
            work(random.nextDouble(60));
        } else if (dice < 48) {
            send(requests.sequence(client.nextId()));
        } else if (dice < 50) {
            send(requests.scan(client.nextId()));
        } else if (dice < 52) {
            send(requests.prepare(client.nextId()));
        } else if (dice < 55) {
            send(requests.transform(client.nextId()));
        } else if (dice < 57) {
            send(Commands.of(client.nextId(), "heartbeat"));
        } else if (dice < 59) {
            client.sent().stream()
                    .map(Client.Sent::command)
                    .filter(command -> command.has("targets"))
                    .skip(random.nextInt(20))
                    .findFirst()
                    .ifPresent(this::send);
        } else if (dice < 67) {
            send(requests.intruding(client.nextId()));
            work(random.nextDouble(60));
        } else if (dice < 90) {
            work(random.nextBoolean() ? random.nextDouble(200) : random.nextDouble(1500));
        } else if (dice < 93) {
            simulated.trigger();
        } else {
            outcome.count("faults");
            fault();
        }
        loop.runUntil(clock.nowNanos());
    }

    private void fault() {
        needsMending = true;
        switch (random.nextInt(9)) {
            case 0 -> end(() -> halt(Code.STOPPED));
            case 1 -> end(() -> send(Commands.of(client.nextId(), "disarm")));
            case 2 -> end(() -> halt(Code.LINK_LOST));
            case 3 -> end(() -> simulated.setInterlockClosed(false));
            case 4 -> end(() -> saboteur.isDiskFull = true);
            case 5 -> saboteur.failingCall = Optional.of(Saboteur.CALLS.get(random.nextInt(Saboteur.CALLS.size())));
            // Neither the solver nor the disk answers.
            case 6 -> loop.runUntil(clock.nowNanos() + Nanos.ofMillis(random.nextDouble(6000)));
            default -> freeze(Nanos.ofMillis(random.nextDouble(300)));
        }
    }

    private void mend() {
        needsMending = false;
        saboteur.failingCall = Optional.empty();
        saboteur.isDiskFull = false;
        simulated.setInterlockClosed(true);
        work(0);
        send(Commands.of(client.nextId(), "reset"));
        needsMending = random.nextInt(8) == 0;
        send(Commands.arm(client.nextId(), needsMending ? 150 : 20_000));
    }

    private void send(ObjectNode command) {
        client.send(command, loop);
    }

    private void halt(Code code) {
        loop.handle(new Input.Halt(new Reason(code, "the fault was injected")));
    }

    private void end(Runnable cause) {
        cause.run();
        client.forbid();
    }

    private void freeze(long nanos) {
        long beganNanos = clock.nowNanos();
        clock.advanceTo(beganNanos + nanos);
        oracle.froze(Math.min(nanos, Nanos.ofMillis(Worlds.WATCHDOG_MS)));
        client.frozeSince(beganNanos);
        if (nanos > Nanos.ofMillis(Worlds.WATCHDOG_MS) && simulated.isLit()) {
            breaches.accept(Breach.NOT_ARMED, "the light outlasted the watchdog");
        }
    }

    /** Lets time pass, while planning, solves and flushes each end a little later than they began, and triggers come now and then. */
    private void work(double millis) {
        long endNanos = clock.nowNanos() + Nanos.ofMillis(millis);
        do {
            List<Client.Sent> unanswered = client.unanswered();
            unanswered.forEach(sent -> loop.finishPlanning(sent.number()));
            loop.finishSolve(Budget.UNLIMITED);
            loop.finishSecuring();
            if (random.nextInt(30) == 0) {
                simulated.trigger();
            }
            loop.runUntil(
                    unanswered.isEmpty()
                            ? endNanos
                            : Math.min(endNanos, clock.nowNanos() + Nanos.ofMillis(random.nextDouble(25))));
        } while (clock.nowNanos() < endNanos);
    }

    private Outcome end() {
        end(() -> halt(Code.SHUTDOWN));
        work(500);
        simulated.report();
        flashes.forEach(flash -> client.requireAllowed(flash.startNanos(), flash.endNanos()));
        client.settle(oracle.finish());
        return outcome;
    }
}
