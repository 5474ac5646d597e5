package org.holostim.controller.loop;

import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.safety.Gate;
import org.holostim.controller.safety.LightSwitch;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.rig.Pose;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * The controller's core. One thread calls it, and it waits for nothing: planning, solves and disk flushes come back as inputs.
 * Whatever goes wrong in a turn ends in {@link #halt}.
 */
final class Controller {
    private static final Logger LOG = LoggerFactory.getLogger(Controller.class);

    private final Parts parts;
    private final Recorder recorder;
    private final Desk desk;
    private final Permit permit = new Permit();
    private final DarkWatch darkness;
    private final Health health;
    private final DiskBudget disk;
    private final StatusBoard board;
    private final JobQueue waiting;
    private @Nullable Job active;

    /** Set while a sequence plays on without the broker. */
    private @Nullable Reason deferredHalt;

    Controller(Setup setup, RigClock clock, Workers workers, Hindsight hindsight) {
        parts = Parts.of(setup, clock, workers, hindsight);
        waiting = new JobQueue(parts.planners());
        recorder = parts.recorder();
        desk = new Desk(setup, recorder);
        darkness = new DarkWatch(parts);
        health = new Health(parts, permit, darkness);
        disk = new DiskBudget(parts);
        board = new StatusBoard(parts, permit, darkness, disk);
    }

    LightSwitch lightSwitch() {
        return parts.lightSwitch();
    }

    /** Always ends idle and dark, unless a device will not go dark. */
    void start() {
        recorder.beginTurn();
        lightSwitch().dark().ifPresent(failure -> halt(new Reason(Code.DEVICE, failure)));
        desk.answerInterrupted();
        advance();
    }

    boolean isArmed() {
        return permit.isArmed();
    }

    boolean mayBeLit() {
        return darkness.mayBeLit();
    }

    /** Hears of a stop that still waits behind other commands, and ends now whatever it would end then. */
    void haltJobs(Reason reason) {
        if (active != null || waiting.size() > 0) {
            handle(new Input.Halt(reason));
        }
    }

    /** When {@link #advance} is next needed if no input comes. The interlock is the caller's to poll. */
    long wakeNanos() {
        long wake = Math.min(Math.min(board.dueNanos(), permit.lapseNanos()), darkness.wakeNanos());
        if (permit.fault().isEmpty()) {
            wake = Math.min(wake, Math.min(parts.slot().dueNanos(), recorder.secureByNanos()));
            wake = Math.min(wake, parts.planners().dueNanos());
        }
        return active == null ? wake : Math.min(wake, active.wakeNanos());
    }

    void advance() {
        recorder.beginTurn();
        catchUp();
    }

    void handle(Input input) {
        recorder.beginTurn();
        // A lease that lapsed before a heartbeat came stays lapsed, and a trigger is recorded before the stop after it.
        catchUp();
        guarded(() -> {
            switch (input) {
                case Input.Message message -> receive(disk.screened(message));
                case Input.Halt halt -> haltOrDefer(halt.reason());
                case Input.Solved solved -> parts.stage().solved(solved.solution());
                case Input.SolveFailed failed when failed.recovered() -> carryOnWithoutDevice(failed.message());
                case Input.SolveFailed failed -> parts.slot().failed(failed.message());
                case Input.Routed routed -> parts.routes().routed(routed.cycle());
                case Input.Secured _ -> recorder.secured();
            }
        });
        catchUp();
    }

    /** Hears that a piece of planning has ended. */
    void planned(Planning<?> planning) {
        recorder.beginTurn();
        catchUp();
        guarded(() -> {
            parts.planners().ended(planning);
            waiting.owning(planning).ifPresent(this::drafted);
        });
        catchUp();
    }

    private void drafted(JobQueue.Entry entry) {
        try {
            var _ = entry.draft().result();
            permit.renew(entry.arrivedNanos());
        } catch (RuntimeException | Error e) {
            waiting.remove(entry);
            reply(entry.ticket(), notDone(entry.ticket(), e));
        }
        permit.holdFor(waiting.undraftedNanos());
    }

    /** Hears that another thread has cut the light for the interlock, which may have closed again since. */
    void tripped(Reason reason) {
        advance();
        if (permit.fault().isEmpty()) {
            handle(new Input.Halt(reason));
        }
    }

    private void catchUp() {
        guarded(() -> {
            health.check().ifPresent(this::halt);
            runJobs();
        });
        board.update(active, waiting.size());
    }

    private void guarded(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException | Error e) {
            Reason reason = reasonFor(e);
            // A fault that persists is reported once, not at every turn.
            if (permit.fault().isEmpty()) {
                halt(reason);
            }
        }
    }

    private Reason reasonFor(Throwable thrown) {
        var _ = lightSwitch().dark();
        return switch (thrown) {
            case Trip trip -> trip.reason;
            case DeviceException e -> new Reason(Code.DEVICE, String.valueOf(e.getMessage()));
            default -> {
                LOG.error("Unexpected error in the run loop", thrown);
                yield new Reason(Code.INTERNAL, "unexpected error: " + thrown);
            }
        };
    }

    private void receive(Input.Message message) {
        desk.receive(message).ifPresent(ticket -> answer(ticket, message));
    }

    private void answer(Ticket ticket, Input.Message message) {
        ObjectNode reply;
        try {
            Admission.requireTimely(message, recorder.wallTime());
            permit.requireOwner(ticket.request());
            if (obey(ticket)) {
                disk.promise(ticket);
                return;
            }
            if (permit.isOwner(ticket.request())) {
                permit.renew(recorder.turnNanos());
            }
            reply = Replies.done(ticket.id()).put("state", StatusBoard.state(permit, active));
        } catch (RuntimeException | Error e) {
            reply = notDone(ticket, e);
        }
        reply(ticket, reply);
    }

    /** Anything but a refusal also halts the rig. */
    private ObjectNode notDone(Ticket ticket, Throwable thrown) {
        if (thrown instanceof Refusal refusal) {
            return Replies.refused(ticket.request().id(), refusal.reason());
        }
        Reason reason = reasonFor(thrown);
        halt(reason);
        return Replies.failed(ticket.request().id(), reason);
    }

    /** The status goes first, so that a client that has the reply never reads a status from before it. */
    private void reply(Ticket ticket, ObjectNode reply) {
        board.update(active, waiting.size());
        disk.settle(ticket);
        desk.answer(ticket, reply);
    }

    /** Returns true if the command became a job, whose reply comes later. */
    private boolean obey(Ticket ticket) {
        switch (ticket.request().command()) {
            case Command.Invalid invalid -> throw new Refusal(invalid.reason());
            case Command.Heartbeat _ -> {}
            case Command.Disarm _ -> halt(new Reason(Code.DISARMED, "a client disarmed the rig"));
            case Command.Stop _ -> halt(new Reason(Code.STOPPED, "a client stopped the rig"));
            case Command.Reset _ -> health.reset();
            case Command.Arm arm -> arm(arm, ticket.request().owner());
            case Command.ZeroFrames _ -> zeroFrames();
            case Command.Transform transform -> {
                parts.gate().judge(transform.pose());
                parts.tracking().set(transform, ticket.request().owner(), recorder.turnNanos());
            }
            case Command.Prepare prepare -> {
                permit.requireNoFault();
                Pose pose = parts.tracking().pose();
                return enqueue(ticket, prepare.foci().size(), () -> PrepareJob.drafted(ticket, prepare, pose, parts));
            }
            case Command.Light light -> {
                permit.requireArmed();
                Tracking.Sighting sighting = parts.tracking().fresh(recorder.turnNanos());
                Gate gate = parts.gateFor(ticket);
                if (light instanceof Command.Stimulate stimulate && stimulate.replace()) {
                    var reason = new Reason(
                            Code.REPLACED,
                            "the command " + Json.quoted(ticket.id()) + " took its place while it waited");
                    waiting.dropStimuli().forEach(stale -> reply(stale, Replies.refused(stale.id(), reason)));
                }
                return enqueue(
                        ticket,
                        light.steps().stream()
                                .mapToInt(step -> step.foci().size())
                                .sum(),
                        () -> new LightJob(ticket, light, sighting, gate, parts));
            }
        }
        return false;
    }

    private void arm(Command.Arm arm, Optional<String> owner) {
        if (permit.isArmed() && !owner.equals(permit.owner()) && (active != null || waiting.size() > 0)) {
            throw new Refusal(Code.BUSY, "another client's commands are still under way; wait for them, or stop them");
        }
        permit.arm(arm.leaseMs(), owner, recorder.turnNanos());
        parts.tracking().keepOnlyOf(owner);
        deferredHalt = null;
        if (active == null) {
            parts.setup().devices().modulator().prepare(Modulator.Start.NOW);
        }
    }

    private boolean enqueue(Ticket ticket, int targets, Supplier<Job> draft) {
        waiting.add(ticket, targets, recorder.turnNanos(), active == null, draft);
        permit.holdFor(waiting.undraftedNanos());
        return true;
    }

    private void zeroFrames() {
        if (!parts.setup().rig().lines().frameClock()) {
            throw new Refusal(Reason.inField(Code.UNSUPPORTED, "type", "needs a frame clock, which this rig lacks"));
        }
        parts.setup().devices().frameCounter().zero();
    }

    private void runJobs() {
        while (true) {
            boolean starting = active == null;
            Job job = active == null ? waiting.next().orElse(null) : active;
            if (job == null) {
                return;
            }
            active = job;
            Optional<ObjectNode> reply;
            try {
                if (starting) {
                    Admission.requireFresh(job.ticket().request(), recorder.wallTime());
                }
                reply = job.advance();
                if (job instanceof LightJob light && light.isRecorded()) {
                    permit.suspendLease();
                }
            } catch (Refusal refusal) {
                // A refusal says that nothing was touched, which is no longer true once the gate has passed the job.
                if (job instanceof LightJob light && light.isLoaded()) {
                    throw new Trip(refusal.reason());
                }
                parts.stage().discardUnshown();
                reply = Optional.of(Replies.refused(job.ticket().id(), refusal.reason()));
            }
            if (reply.isEmpty()) {
                return;
            }
            end(job, reply.get());
        }
    }

    private void end(Job job, ObjectNode reply) {
        active = null;
        if (deferredHalt != null) {
            halt(deferredHalt);
        }
        reply(job.ticket(), reply);
    }

    /** The rig itself is sound, so it stays armed, and only the job that holds the device's frames is lost. */
    private void carryOnWithoutDevice(String failure) {
        boolean awaited = parts.stage().lostDevice(failure);
        var reason = new Reason(Code.DEVICE, "the GPU failed, so later commands use the CPU: " + failure);
        Job job = active;
        if (job != null && (awaited || (job instanceof LightJob light && light.hasSolutions()))) {
            lightSwitch().dark().ifPresent(stuck -> {
                throw new Trip(Code.DEVICE, stuck);
            });
            end(job, job.abandon(reason));
        }
        recorder.event("warning", reason.toJson());
    }

    private void haltOrDefer(Reason reason) {
        if (reason.code() == Code.LINK_LOST
                && parts.setup().rig().supervision().finishSequenceOnLinkLoss()
                && active instanceof LightJob job
                && job.isLoadedSequence()) {
            recorder.record(Kind.HALT, reason.toJson().put("deferred", true));
            recorder.event(
                    "warning",
                    Json.object()
                            .put("code", reason.code().spelling())
                            .put("message", reason.message() + "; the running sequence will finish"));
            deferredHalt = reason;
            permit.suspendLease();
            refuseWaiting(reason);
        } else {
            halt(reason);
        }
    }

    /** Light first, then the state, and only then the records and replies, any of which could be slow or fail. */
    private void halt(Reason cause) {
        Reason reason = lightSwitch()
                .dark()
                .map(failure ->
                        new Reason(Code.DEVICE, "a device would not go dark (" + failure + ") when " + cause.message()))
                .orElse(cause);
        permit.revoke(reason);
        parts.stage().discardUnshown();
        deferredHalt = null;
        Job abandoned = active;
        active = null;
        ObjectNode reply = abandoned == null ? null : abandoned.abandon(reason);
        recorder.record(Kind.HALT, reason.toJson());
        recorder.event(reason.code().latches() ? "fault" : "halt", reason.toJson());
        if (abandoned != null && reply != null) {
            reply(abandoned.ticket(), reply);
        }
        refuseWaiting(reason);
    }

    private void refuseWaiting(Reason reason) {
        permit.holdFor(OptionalLong.empty());
        for (Optional<Ticket> next = waiting.drop(); next.isPresent(); next = waiting.drop()) {
            reply(next.get(), Replies.refused(next.get().id(), reason));
        }
    }
}
