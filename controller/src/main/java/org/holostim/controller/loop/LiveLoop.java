package org.holostim.controller.loop;

import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.TimeUnit;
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
        if (!intake.offer(payload, retained, overtaken ? -1 : halts.get())) {
            Request.peekOrderToGoDark(payload).ifPresent(this::halt);
        }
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
        if (arrival.request().command() instanceof Command.Invalid) {
            arrival.payload()
                    .flatMap(Request::peekOrderToGoDark)
                    .ifPresent(reason -> controller.handle(new Input.Halt(reason)));
        }
        controller.handle(new Input.Message(
                arrival.payload(), arrival.request(), arrival.retained(), arrival.haltsBefore() < halts.get()));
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
        long reported = Nanos.NEVER;
        while (running) {
            LockSupport.parkNanos(Nanos.ofMillis(Math.min(timeoutMs / 4, 100)));
            long began = turnBeganNanos;
            if (began != reported && began != Nanos.NEVER && clock.nowNanos() - began > Nanos.ofMillis(timeoutMs)) {
                reported = began;
                var reason = new Reason(
                        Code.DEVICE, "a device or the disk has not answered within " + Json.plain(timeoutMs) + " ms");
                halt(reason);
                LOG.error("Going dark: {}", reason.message());
                setup.outbox()
                        .publish(
                                Topics.Out.STATUS,
                                Json.object()
                                        .put("state", "fault")
                                        .put("light_on", false)
                                        .put("session", setup.session())
                                        .set("reason", reason.toJson()));
            }
        }
    }

    /** Goes dark at once and for good, and answers every command that has arrived. */
    @Override
    public void close() {
        controller.lightSwitch().hold();
        intake.close();
        halt(new Reason(Code.SHUTDOWN, "the controller is shutting down"));
        turns.add(() -> running = false);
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
