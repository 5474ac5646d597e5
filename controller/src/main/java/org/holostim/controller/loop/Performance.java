package org.holostim.controller.loop;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.Optional;
import org.holostim.controller.internal.timing.TriggerPace;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.safety.Gate;
import org.holostim.controller.safety.LightSwitch;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.Modulator;
import tools.jackson.databind.node.ObjectNode;

/**
 * Follows the board through the steps of a sequence that it has been given, and records each as it ends. It also holds the shutter,
 * whose open time always counts toward the oldest step that has not ended.
 */
final class Performance {
    static final long POLL_NANOS = 250_000;

    private static final int FEEDS_PER_WATCHDOG = 5;

    /** A step in the board's hands. */
    record Cue(int step, long onsetSample, long endSample) {}

    /** Whoever decides when the steps begin. */
    interface Conductor {
        /** Whether it is known that the step had its own frame, as far as that ever will be. */
        boolean isConfirmed(int step);

        /**
         * Adds what it knows of a step that has ended. Returns false if its light may have gone through another frame.
         *
         * @param lit present if it gave any light
         */
        boolean describe(int step, Optional<Cue> lit, ObjectNode timing);
    }

    final Alarm alarm;
    final Board board;
    final PlansAhead plans;
    private final Cast cast;
    private final LightSwitch light;
    private final FrameStamps stamps;
    private final Deque<Cue> cues = new ArrayDeque<>();
    private Tally tally;
    private ShutterGaps gaps;
    private int current;
    private boolean announced;
    private boolean open;
    private long openedNanos = Nanos.NEVER;
    private long clearNanos;
    private long fedNanos;
    private long lastEndNanos;

    Performance(Cast cast, TriggerPace triggers) {
        this.cast = cast;
        Parts parts = cast.parts();
        alarm = new Alarm(parts.clock());
        board = new Board(parts);
        plans = new PlansAhead(cast, triggers, alarm);
        light = parts.lightSwitch();
        stamps = new FrameStamps(parts);
        tally = new Tally(cast.plan(0), parts.dose());
        gaps = new ShutterGaps(cast.plan(0), tally, parts);
    }

    /** The oldest step that has not ended. */
    int current() {
        return current;
    }

    /** The first step that the board does not have. */
    int next() {
        return current + cues.size();
    }

    Collection<Cue> cues() {
        return cues;
    }

    Optional<Cue> lastCue() {
        return Optional.ofNullable(cues.peekLast());
    }

    boolean isOpen() {
        return open;
    }

    /** Whether the shutter has opened since the last step ended. */
    boolean hasReopened() {
        return open && openedNanos != Nanos.NEVER && cues.isEmpty();
    }

    long clearNanos() {
        return clearNanos;
    }

    long lastEndNanos() {
        return lastEndNanos;
    }

    void openShutter() {
        open = true;
        fedNanos = cast.nowNanos();
        tally.opened(fedNanos);
        light.openShutter();
        fedNanos = cast.nowNanos();
        openedNanos = fedNanos;
        clearNanos = fedNanos + Nanos.ofMillis(cast.rig().laser().shutterOpenMs());
        alarm.after(light.watchdogNanos() / FEEDS_PER_WATCHDOG);
    }

    /** No step may be in the board's hands. */
    void closeShutter() {
        light.closeShutter();
        open = false;
        tally.closed(cast.nowNanos());
    }

    /** Adds the next step to the board's run. */
    void cue(Gate.Cleared step, long onsetSample) {
        var _ = cast.aim().guard(board.nanosAt(onsetSample));
        long onset = board.addStep(step, onsetSample);
        cues.add(new Cue(next(), onset, board.end()));
    }

    void flush(boolean last, Modulator.Start start) {
        board.flush(last, start);
        announce();
        var _ = alarm.reached(cast.aim().guard(nextOnsetNanos()));
        watchForNextEvent();
    }

    private void announce() {
        if (!announced && !cues.isEmpty()) {
            announced = true;
            plans.announce();
        }
    }

    /** Begins a turn. Returns false if another thread is going dark, whose halt is on its way here. */
    boolean look() {
        alarm.clear();
        board.poll();
        // The shutter was open for all that the board has played only if its watchdog still holds afterwards.
        boolean held = !open || gaps.isClosed() || light.feedWatchdog();
        if (light.yieldsToHold(cast.nowNanos())) {
            alarm.after(POLL_NANOS);
            return false;
        }
        if (!held) {
            throw Trip.watchdogExpired();
        }
        fedNanos = cast.nowNanos();
        if (open || board.isActive()) {
            alarm.after(light.watchdogNanos() / FEEDS_PER_WATCHDOG);
        }
        board.requireProgress();
        return true;
    }

    /** The first flash in the board's hands that has not been seen to begin, if its time is known. */
    private long nextOnsetNanos() {
        if (board.isDated()) {
            for (Cue cue : cues) {
                long onsetNanos = board.nanosAt(cue.onsetSample());
                long next = cue.step() == current ? tally.nextOnsetNanos(onsetNanos) : onsetNanos;
                if (next != Nanos.NEVER) {
                    return next;
                }
            }
        }
        return Nanos.NEVER;
    }

    /** Records the steps that have ended. If the board has run out, it takes back those that never began. */
    void follow(Conductor conductor) {
        while (!cues.isEmpty() && board.isDated()) {
            Cue cue = cues.element();
            long onsetNanos = board.nanosAt(cue.onsetSample());
            if (board.isActive() || board.played() > cue.onsetSample()) {
                gaps.advance(onsetNanos);
                stamps.observe(onsetNanos);
            }
            count(cue, Nanos.NEVER);
            cast.aim().requireWasFresh(tally.lastOnsetNanos(onsetNanos));
            boolean over = board.isActive()
                    ? board.played() >= cue.endSample() && !(board.isClosed() && cues.size() == 1)
                    : isWhollyLit();
            if (!over) {
                break;
            }
            if (!conductor.isConfirmed(current)) {
                return;
            }
            conclude(conductor, Optional.of(cues.remove()), board.nanosAt(Math.min(board.played(), cue.endSample())));
        }
        if (!board.isActive() && !cues.isEmpty()) {
            takeBack();
        }
        var _ = alarm.reached(cast.aim().guard(nextOnsetNanos()));
        tally.leakUpTo(
                board.isActive() && board.isDated() ? Math.min(fedNanos, board.nanosAt(board.played())) : fedNanos);
        watchForNextEvent();
    }

    private void takeBack() {
        if (board.isSingle()) {
            throw new Trip(Code.DEVICE, "the modulator stopped before its waveform had ended");
        }
        if (tally.litNanos() > 0) {
            throw new Trip(
                    Code.LATE,
                    "the computer fell so far behind that the modulator ran out of samples in step " + current);
        }
        cues.clear();
    }

    /** Takes back a step that waits for its trigger. An edge that comes meanwhile is missed, unless it has already brought light. */
    void withdraw() {
        light.cutModulator();
        board.poll();
        if (board.isDated() && board.played() > cues.element().onsetSample()) {
            throw new Trip(
                    Code.LATE,
                    "the computer was too late to take back step " + current + ", which was cut in its light");
        }
        cues.clear();
    }

    private void count(Cue cue, long untilNanos) {
        long onsetNanos = board.nanosAt(cue.onsetSample());
        tally.countUpTo(
                onsetNanos,
                Math.min(untilNanos, onsetNanos + tally.plan().train().nanos(board.played() - cue.onsetSample())));
    }

    private boolean isWhollyLit() {
        return tally.spanNanos() >= tally.plan().train().spanNanos() - 1;
    }

    private void watchForNextEvent() {
        if (!board.isActive()) {
            // A run may have been seen to end since its steps were last followed.
            if (!cues.isEmpty()) {
                alarm.after(0);
            }
            return;
        }
        Cue cue = cues.peek();
        if (!board.isDated() || alarm.reached(board.nanosAt(cue == null ? board.end() : cue.endSample()))) {
            alarm.after(POLL_NANOS);
        }
        if (cue != null && board.isDated()) {
            long onsetNanos = board.nanosAt(cue.onsetSample());
            if (alarm.reached(gaps.wakeNanos(onsetNanos)) || (stamps.awaitsOnset() && alarm.reached(onsetNanos))) {
                alarm.after(0);
            }
        }
    }

    /** Ends the current step without light. The board must not have it. */
    void skip(Conductor conductor) {
        conclude(conductor, Optional.empty(), cast.nowNanos());
    }

    /** Gives the current step another plan, and closes any that it had as dark. The board must not have it. */
    void replace(Cast.Followed anew, Conductor conductor) {
        long now = cast.nowNanos();
        if (plans.written() > current) {
            tally.closed(now);
            var _ = write(conductor, Optional.empty(), Json.object().put("superseded", true));
            cast.totals().addLeak(tally);
            plans.rewind();
        }
        cast.follow(current, anew);
        beginStep();
        if (open) {
            plans.writeUpTo(current);
            tally.opened(now);
        }
    }

    private void conclude(Conductor conductor, Optional<Cue> cue, long endNanos) {
        lastEndNanos = cue.isPresent() ? endNanos : lastEndNanos;
        if (current + 1 == cast.size() && open) {
            closeShutter();
        }
        tally.closed(endNanos);
        record(conductor, cue);
        if (open && current < cast.size()) {
            plans.writeUpTo(current);
            tally.opened(endNanos);
        }
        announce();
    }

    private void record(Conductor conductor, Optional<Cue> cue) {
        cast.totals().add(tally, write(conductor, cue, Json.object()));
        if (++current < cast.size()) {
            beginStep();
        }
    }

    private void beginStep() {
        tally = new Tally(cast.plan(current), cast.parts().dose());
        gaps = new ShutterGaps(cast.plan(current), tally, cast.parts());
    }

    /** Closes the oldest plan, and returns whether its step was delivered. */
    private boolean write(Conductor conductor, Optional<Cue> cue, ObjectNode timing) {
        plans.writeUpTo(current);
        if (openedNanos != Nanos.NEVER) {
            timing.put("open_ns", openedNanos);
        }
        Optional<Cue> lit = cue.filter(_ -> tally.litNanos() > 0);
        boolean ownFrame = conductor.describe(current, lit, timing) || lit.isEmpty();
        if (!ownFrame) {
            timing.put("frame_in_doubt", true);
        }
        boolean complete = isWhollyLit() && ownFrame;
        StimulusRecord.write(
                cast.id(),
                current,
                complete ? "complete" : lit.isPresent() ? "cut" : "dark",
                lit.map(some -> board.nanosAt(some.onsetSample())).orElse(Nanos.NEVER),
                tally,
                stamps,
                timing,
                cast.parts().recorder());
        plans.closeOldest();
        announced = false;
        openedNanos = Nanos.NEVER;
        return complete;
    }

    /** Whether every step has ended, and the devices rest. */
    boolean finish() {
        if (current < cast.size() || board.isActive()) {
            return false;
        }
        light.dark().ifPresent(failure -> {
            throw new Trip(Code.DEVICE, failure);
        });
        return true;
    }

    /** Asks the board how far it got, once the light is off. It never throws. */
    void lookBack() {
        try {
            board.poll();
        } catch (RuntimeException e) {
            board.assumeAllPlayed();
        }
        if (light.isModulatorStuck() && board.isDated()) {
            board.assumeAllPlayed();
        }
    }

    /** Closes every open plan, after {@link #lookBack}. The board may have played many steps since it was last followed. */
    void abandon(Conductor conductor) {
        long watchdogEndNanos = fedNanos + light.watchdogNanos();
        long closedNanos = Math.min(Math.min(cast.nowNanos(), light.darkSinceNanos()), watchdogEndNanos);
        long openUntilNanos = light.isShutterStuck() ? watchdogEndNanos : closedNanos;
        long litUntilNanos = light.isModulatorStuck() ? openUntilNanos : closedNanos;
        while (current < plans.written()) {
            Optional<Cue> cue = Optional.ofNullable(cues.peek()).filter(_ -> board.isDated());
            if (cue.isPresent()) {
                litUntilNanos = Math.min(
                        litUntilNanos,
                        gaps.litUntilNanos(board.nanosAt(cue.get().onsetSample())));
                count(cue.get(), litUntilNanos);
            }
            if (tally.litNanos() > 0) {
                announce();
            }
            cues.poll();
            boolean handsOver = open && isWhollyLit() && !cues.isEmpty();
            long endNanos = handsOver
                    ? Math.min(closedNanos, board.nanosAt(cue.orElseThrow().endSample()))
                    : closedNanos;
            tally.staysOpenFor(handsOver ? 0 : openUntilNanos - closedNanos);
            tally.closed(endNanos);
            record(conductor, cue);
            open = handsOver;
            if (open) {
                tally.opened(endNanos);
            }
        }
        open = false;
    }
}
