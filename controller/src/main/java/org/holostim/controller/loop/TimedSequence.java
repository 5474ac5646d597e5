package org.holostim.controller.loop;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.holostim.controller.internal.shutter.ShutterTimes;
import org.holostim.controller.internal.timing.Changeover;
import org.holostim.controller.internal.timing.TriggerPace;
import org.holostim.controller.safety.Gate;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.Modulator;
import tools.jackson.databind.node.ObjectNode;

/**
 * Plays a timed sequence as one stream on the board's clock. The board gets darkness far ahead, but a step's light only once its
 * plan is on the disk, its frame is with the panel and the shutter is open. If the computer is too late for that, the stream runs
 * out in the dark, and a new one takes up the same schedule.
 */
final class TimedSequence implements Playout, Performance.Conductor {
    /** How far ahead of the board the steps are handed over. */
    private static final long AHEAD_NANOS = 1_000_000_000;

    /** A new stream begins with darkness if a step is further off than this, so that the time which its start takes is known first. */
    private static final long START_NANOS = 3_000_000;

    private static final int STEPS_IN_ONE_TURN = 64;

    private final Cast cast;
    private final Performance performance;
    private final Board board;
    private final Alarm alarm;
    private final FrameFeed frames;
    private final ShutterRule shutter;
    private final Timekeeper schedule;
    private final Pacer pacer;
    private final Flights flights;
    private final Changeover changeover;
    private long darkStartNanos = START_NANOS;

    TimedSequence(Cast cast, OptionalDouble maxLateMs) {
        this.cast = cast;
        performance = new Performance(cast, TriggerPace.NONE);
        board = performance.board;
        alarm = performance.alarm;
        frames = new FrameFeed(cast, board, alarm, true);
        shutter = new ShutterRule(cast, performance);
        schedule = new Timekeeper(cast, board, maxLateMs);
        pacer = new Pacer(cast, performance);
        flights = new Flights(cast);
        changeover = new Changeover(cast.rig());
        board.prepare(Modulator.Start.NOW);
    }

    @Override
    public boolean advance() {
        if (!performance.look()) {
            return false;
        }
        frames.follow();
        performance.follow(this);
        schedule.requireWithinLimit();
        if (performance.finish()) {
            frames.end();
            return true;
        }
        // A run that has ended keeps its steps until the panel has confirmed their frames.
        if (frames.start() && (board.isActive() || performance.cues().isEmpty())) {
            feedBoard();
            frames.drawAhead(performance.next());
        }
        performance.plans.keepAhead(performance.next());
        return false;
    }

    private void feedBoard() {
        if (!board.isActive()) {
            schedule.keep();
            board.reset();
        }
        for (int count = 0; performance.next() < cast.size() && cue(performance.next()); count++) {
            if (count == STEPS_IN_ONE_TURN) {
                alarm.after(0);
                break;
            }
        }
        int next = performance.next();
        boolean last =
                next == cast.size() || playsAlone(next) || (!performance.cues().isEmpty() && playsAlone(next - 1));
        if (!last && !board.isClosed()) {
            coverGap(next);
        }
        boolean starting = !board.isActive();
        performance.flush(last, Modulator.Start.NOW);
        if (starting && board.isActive()) {
            alarm.after(0);
        }
    }

    /** The DDS has a clock of its own, which would drift off the light in a long stream. */
    private boolean playsAlone(int step) {
        return !board.streams() || cast.plan(step).drive().deflection().isPresent();
    }

    private long samples(long nanos) {
        return changeover.samples(Nanos.toMillis(nanos));
    }

    /** Returns whether the step has been added to the run. */
    private boolean cue(int step) {
        Gate.Cleared cleared = flights.laidOut(step);
        boolean hasFrame = frames.offer(step, performance.cues().isEmpty());
        long lead = board.leadSamples(cleared);
        long nowSample = board.firstSampleFrom(cast.nowNanos());
        long due = schedule.dueSample(step).orElse(0);
        long wanted = Math.max(Math.max(due, afterUntimedGap(step)), board.end() + lead);
        boolean room = !board.isClosed()
                && (playsAlone(step) ? board.end() == 0 : performance.cues().isEmpty() || !playsAlone(step - 1));
        if (hasFrame && room && frames.needsEdge(step)) {
            hasFrame = cueEdge(step, Math.max(due, afterUntimedGap(step)));
        }
        hasFrame &= !frames.needsEdge(step);
        if (hasFrame && cast.plan(step).solution().isPresent()) {
            wanted = Math.max(wanted, frames.settledSample());
        }
        wanted = Math.max(wanted, board.end() + lead);
        long wantedNanos = board.nanosAt(wanted);
        long pacedNanos = hasFrame ? pacer.earliestNanos(step, wantedNanos) : wantedNanos;
        boolean ready = hasFrame && performance.plans.isSecured(step) && !leaksThroughOldFrame(step);
        boolean served = shutter.serves(step, ready, pacedNanos, pacedNanos > wantedNanos);
        long onset = Math.max(
                pacedNanos > wantedNanos ? board.firstSampleFrom(pacedNanos) : wanted,
                served ? board.firstSampleFrom(performance.clearNanos()) : 0);
        if (isTooLate(step, served && room ? onset : Math.max(onset, nowSample))
                || !served
                || !room
                || !mayPlace(step, onset - lead, due - lead)) {
            return false;
        }
        performance.cue(cleared, onset);
        if (!schedule.isSet()) {
            schedule.set(onset);
        }
        pacer.note(step, board.nanosAt(onset));
        darkStartNanos = START_NANOS;
        return true;
    }

    /** Steps with no time of their own are parted by as long as the shutter takes to open, so that they stay distinct pulses. */
    private long afterUntimedGap(int step) {
        if (step == 0 || cast.plan(step).step().atMs().isPresent()) {
            return 0;
        }
        long gap = changeover.samples(cast.rig().laser().shutterOpenMs());
        return gap
                + performance
                        .lastCue()
                        .map(cue -> cue.onsetSample()
                                + cast.plan(cue.step()).train().spanSamples())
                        .orElseGet(() -> board.firstSampleFrom(performance.lastEndNanos()) - 1);
    }

    /** A leak must not pass the hologram before the first, which may be one that was only prepared, and never judged. */
    private boolean leaksThroughOldFrame(int step) {
        return step == 0
                && cast.plan(step).light().leak().tissueMw() > 0
                && !alarm.reached(frames.settledNanos()
                        - Nanos.ofMillis(cast.rig().laser().shutterOpenMs()));
    }

    private boolean cueEdge(int step, long onset) {
        long asked = onset - edgeLead(step);
        long edge = Math.max(Math.max(asked, board.end()), frames.nextEdgeSample());
        if (!mayPlace(step, edge, asked)) {
            return false;
        }
        board.addDarknessUpTo(edge);
        frames.addEdge();
        return true;
    }

    /** The edge comes as late as it can, which leaves the computer the most time, unless the shutter opens before that. */
    private long edgeLead(int step) {
        long lead =
                Math.max(frames.settleSamples(), changeover.edgeSamples() + board.leadSamples(flights.laidOut(step)));
        return cast.slot(step).blade() == Changeover.Blade.STAYS_OPEN ? lead : lead + samples(shutter.earlyNanos());
    }

    /** Whether something that begins at a sample, and was asked for at another, can be handed over now. */
    private boolean mayPlace(int step, long sample, long asked) {
        if (board.isDated()) {
            return alarm.reached(board.nanosAt(sample) - AHEAD_NANOS);
        }
        if (playsAlone(step) || !schedule.isSet()) {
            return alarm.reached(board.nanosAt(sample) - ShutterTimes.PRE_ROLL_NANOS);
        }
        // The schedule's zero is a sample of the first run, so that run needs no date.
        if (schedule.isOnThisRun()) {
            return alarm.reached(board.nanosAt(sample) - AHEAD_NANOS);
        }
        if (board.isActive() || !performance.cues().isEmpty()) {
            return false;
        }
        if (schedule.hasLimit() && board.end() == 0) {
            // Only a running stream can refuse a step that comes too late.
            board.addDarknessUpTo(samples(darkStartNanos));
            darkStartNanos *= 2;
        }
        return !schedule.hasLimit() && asked <= samples(2 * START_NANOS);
    }

    /** Returns true while earlier steps are still to end, which they may. */
    private boolean isTooLate(int step, long onset) {
        OptionalLong latest = schedule.latestSample(step);
        if (latest.isEmpty()) {
            return false;
        }
        boolean late = onset > latest.getAsLong();
        if (late && performance.cues().isEmpty()) {
            throw schedule.tooLate(step);
        }
        var _ = alarm.reached(board.nanosAt(latest.getAsLong() + 1));
        return late;
    }

    /** Darkness needs nothing, so it reaches right up to where the next step or its edge must begin. */
    private void coverGap(int next) {
        OptionalLong due = schedule.dueSample(next);
        if (schedule.isSet() && due.isPresent()) {
            long until = due.getAsLong()
                    - (frames.needsEdge(next) ? edgeLead(next) : board.leadSamples(flights.laidOut(next)));
            board.addDarknessUpTo(board.isDated() || schedule.isOnThisRun() ? until : until - samples(START_NANOS));
        }
    }

    @Override
    public boolean isConfirmed(int step) {
        return frames.isConfirmed(step);
    }

    @Override
    public boolean describe(int step, Optional<Performance.Cue> lit, ObjectNode timing) {
        lit.ifPresent(cue -> schedule.describe(cue, timing));
        return frames.describe(step, timing);
    }

    @Override
    public long wakeNanos() {
        return alarm.wakeNanos();
    }

    @Override
    public boolean isShutterOpen() {
        return performance.isOpen();
    }

    @Override
    public void abandon() {
        performance.lookBack();
        frames.notePlayedEdges();
        performance.abandon(this);
    }

    @Override
    public void describe(ObjectNode reply) {
        schedule.describe(reply);
    }
}
