package org.holostim.controller.loop;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.internal.scheduling.Urgency;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Request;
import org.holostim.controller.protocol.Topics;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.device.Interlock;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the controller in real time: one thread decides, others read, plan, solve, flush and watch. Safe from any thread. */
public final class LiveLoop implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LiveLoop.class);

    /** How often the deciding thread looks at the devices while the rig is armed, and otherwise. */
    private static final long ARMED_POLL_NANOS = 2_000_000;

    private static final long IDLE_POLL_NANOS = 100_000_000;
    private static final Duration CLOSE_WAIT = Duration.ofSeconds(5);

    private final Setup setup;
    private final RigClock clock;
    private final Controller controller;
    private final LinkedBlockingDeque<Runnable> turns = new LinkedBlockingDeque<>();
    private final Intake intake = new Intake(arrival -> turns.add(() -> deliver(arrival)));
    private final ExecutorService solverThread = worker("solver");
    private final ExecutorService diskThread = worker("journal-sync");
    private final ExecutorService draftingThread = worker("drafter");
    private final ExecutorService planningThread = worker("planner");
    private final InterlockWatch interlock;
    private final AtomicLong halts = new AtomicLong();
    private final AtomicInteger stopsWaiting = new AtomicInteger();
    private final Thread decider;
    private volatile long turnBeganNanos = Nanos.NEVER;
    private volatile boolean running = true;

    /** @param crashed called, with the light off, if the deciding thread cannot go on */
    @SuppressWarnings(
            "ThreadPriorityCheck") // Windows honours the priority, and only the lateness of steps depends on it.
    public LiveLoop(Setup setup, RigClock clock, Consumer<Throwable> crashed) {
        this.setup = setup;
        this.clock = clock;
        Devices devices = setup.devices();
        Interlock line = InterlockWatch.oneAtATime(devices.interlock());
        var shared = new Setup(
                setup.rig(),
                new Devices(
                        devices.slm(),
                        devices.modulator(),
                        devices.shutter(),
                        line,
                        devices.frameCounter(),
                        devices.galvos(),
                        devices.digitiser()),
                setup.solver(),
                setup.journal(),
                setup.inheritance(),
                setup.outbox(),
                setup.session());
        controller = new Controller(
                shared,
                clock,
                new Workers() {
                    @Override
                    public void solve(Task task) {
                        solverThread.execute(() -> post(
                                task.run(setup.solver(), Budget.ofMillis(task.budgetMs(), task.cancelled()::get))));
                    }

                    @Override
                    public void secure() {
                        diskThread.execute(() -> {
                            setup.journal().sync();
                            post(new Input.Secured());
                        });
                    }

                    @Override
                    public void plan(Planning<?> planning) {
                        (planning.lane == Planning.Lane.ACTIVE ? planningThread : draftingThread).execute(() -> {
                            planning.run();
                            turns.addFirst(() -> controller.planned(planning));
                        });
                    }

                    @Override
                    public void ahead(Runnable work) {
                        planningThread.execute(work);
                    }
                },
                Hindsight.NONE);
        interlock = new InterlockWatch(line, this::trip);
        controller.start();
        interlock.start();
        decider = Thread.ofPlatform()
                .daemon()
                .name("run-loop")
                .priority(Thread.MAX_PRIORITY)
                .uncaughtExceptionHandler((_, thrown) -> {
                    controller.lightSwitch().hold();
                    running = false;
                    crashed.accept(thrown);
                })
                .start(this::decide);
        Thread.ofPlatform().daemon().name("supervisor").start(this::supervise);
    }

    private static ExecutorService worker(String name) {
        return Executors.newSingleThreadExecutor(
                Thread.ofPlatform().daemon().name(name).factory());
    }

    /** A message on the command topic. Returns at once. */
    public void offer(byte[] payload, boolean retained) {
        offer(payload, retained, false);
    }

    /** The same for one that may have been sent before a stop which came sooner by another way, and then must not act. */
    public void offer(byte[] payload, boolean retained, boolean overtaken) {
        long haltsBefore = overtaken ? -1 : halts.get();
        Optional<Reason> stop = StopOrders.find(payload);
        stop.ifPresent(this::holdForStop);
        if (!intake.offer(payload, retained, haltsBefore, stop) && stop.isPresent()) {
            halt(stop.get());
            releaseStop();
        }
    }

    /** A stop command keeps its place among the replies, but the light goes off now and stays off until its turn. */
    private void holdForStop(Reason reason) {
        controller.lightSwitch().hold();
        stopsWaiting.incrementAndGet();
        if (intake.hasBacklog()) {
            turns.addFirst(() -> controller.haltJobs(reason));
        }
    }

    private void releaseStop() {
        stopsWaiting.decrementAndGet();
        controller.lightSwitch().release();
    }

    /** Cuts the light on the caller's thread, then tells the controller ahead of everything that waits. */
    public void halt(Reason reason) {
        boolean cutHere =
                reason.code() != Code.LINK_LOST || !setup.rig().supervision().finishSequenceOnLinkLoss();
        if (cutHere) {
            controller.lightSwitch().hold();
        }
        halts.incrementAndGet();
        turns.addFirst(() -> {
            controller.handle(new Input.Halt(reason));
            if (cutHere) {
                controller.lightSwitch().release();
            }
        });
    }

    private void trip(Reason reason, Runnable heard) {
        controller.lightSwitch().hold();
        turns.addFirst(() -> {
            controller.tripped(reason);
            interlock.setArmed(controller.isArmed());
            heard.run();
            controller.lightSwitch().release();
        });
    }

    /** Ahead of waiting commands, so that a flood of them cannot starve the one that runs. */
    private void post(Input input) {
        turns.addFirst(() -> controller.handle(input));
    }

    private void deliver(Intake.Arrival arrival) {
        Request request = arrival.request();
        arrival.stop().filter(_ -> !request.goesDark()).ifPresent(reason -> controller.handle(new Input.Halt(reason)));
        boolean overtaken = arrival.haltsBefore() < halts.get()
                || (stopsWaiting.get() > 0 && request.command() instanceof Command.Light);
        controller.handle(new Input.Message(arrival.payload(), request, arrival.retained(), overtaken));
        arrival.stop().ifPresent(_ -> releaseStop());
        intake.handled(arrival);
    }

    private void decide() {
        Urgency.raise();
        try {
            while (running) {
                long waitNanos = Math.min(
                        controller.wakeNanos() - clock.nowNanos(),
                        controller.isArmed() ? ARMED_POLL_NANOS : IDLE_POLL_NANOS);
                Runnable turn = turns.poll(waitNanos, TimeUnit.NANOSECONDS);
                turnBeganNanos = clock.nowNanos();
                (turn == null ? (Runnable) controller::advance : turn).run();
                interlock.setArmed(controller.isArmed());
                turnBeganNanos = Nanos.NEVER;
            }
        } catch (InterruptedException e) {
            throw new IllegalStateException("the run loop was interrupted", e);
        }
    }

    /** A call to a device or the disk that never returns holds up the deciding thread, so this one has to speak for it. */
    private void supervise() {
        double timeoutMs = setup.rig().supervision().deviceTimeoutMs();
        var reason = new Reason(
                Code.DEVICE, "a device or the disk has not answered within " + Json.plain(timeoutMs) + " ms");
        long reported = Nanos.NEVER;
        boolean mayBeLit = false;
        while (running) {
            LockSupport.parkNanos(Nanos.ofMillis(Math.min(timeoutMs / 4, 100)));
            long began = turnBeganNanos;
            if (began == Nanos.NEVER || clock.nowNanos() - began <= Nanos.ofMillis(timeoutMs)) {
                continue;
            }
            if (began != reported) {
                reported = began;
                halt(reason);
                LOG.error("Going dark: {}", reason.message());
                mayBeLit = publishFault(reason);
            } else if (mayBeLit) {
                var _ = controller.lightSwitch().dark();
                mayBeLit = publishFault(reason);
            }
        }
    }

    /** Returns what it said of the light. */
    private boolean publishFault(Reason reason) {
        boolean mayBeLit =
                controller.lightSwitch().isStuck() || controller.lightSwitch().mayStandOpen();
        setup.outbox()
                .publish(
                        Topics.Out.STATUS,
                        Json.object()
                                .put("state", "fault")
                                .put("light_on", mayBeLit)
                                .put("session", setup.session())
                                .set("reason", reason.toJson()));
        return mayBeLit;
    }

    /** The last status should say what is known once the blade has had time to close. */
    private void endOnceDark(long latestNanos) {
        controller.advance();
        if (controller.mayBeLit() && clock.nowNanos() < latestNanos) {
            LockSupport.parkNanos(ARMED_POLL_NANOS);
            turns.add(() -> endOnceDark(latestNanos));
        } else {
            running = false;
        }
    }

    /** Goes dark at once and for good, and answers every command that has arrived. */
    @Override
    public void close() {
        controller.lightSwitch().hold();
        intake.close();
        halt(new Reason(Code.SHUTDOWN, "the controller is shutting down"));
        turns.add(() -> endOnceDark(clock.nowNanos() + DarkWatch.BLADE_NANOS));
        try {
            if (!decider.join(CLOSE_WAIT)) {
                LOG.error("The run loop did not end in time; the light is off");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        running = false;
        solverThread.shutdown();
        diskThread.shutdown();
        draftingThread.shutdown();
        planningThread.shutdown();
        interlock.close();
    }
}
