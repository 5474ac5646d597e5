package org.holostim.controller.loop;

import java.util.Optional;
import org.holostim.controller.internal.timing.Changeover;
import org.holostim.controller.internal.timing.TriggerPace;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.safety.Gate;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.Modulator;
import tools.jackson.databind.node.ObjectNode;

/** Plays a sequence whose steps each wait for an edge on the trigger line. The board starts the light, and the computer re-arms it. */
final class TriggeredSequence implements Playout, Performance.Conductor {
    private final Cast cast;
    private final TriggerPace triggers;
    private final Performance performance;
    private final Board board;
    private final Alarm alarm;
    private final Frames frames;
    private final ShutterRule shutter;
    private final Pacer pacer;
    private final Flights flights;
    private final TriggerCount edges;

    /** The time that the slowest step's galvos or AODs need, which every step without a delay takes, so that all are alike. */
    private final long leadSamples;

    private long listenNanos;
    private long armedNanos;

    /** The time-out counts from when a step first listened, however often it is planned anew. */
    private long awaitedNanos;

    private int awaited = -1;
    private int arming = -1;
    private double waitedMj;
    private long toSkip;
    private int skipped;

    /** Throws a {@link Refusal} if the rig cannot do as the sequence asks. */
    TriggeredSequence(Cast cast, TriggerPace triggers, long leadSamples) {
        this.cast = cast;
        this.triggers = triggers;
        this.leadSamples = leadSamples;
        edges = new TriggerCount(cast);
        if (!edges.isCounted() && triggers.pacing().onMissedTrigger() != Command.OnMissedTrigger.CONTINUE) {
            throw new Refusal(Reason.inField(
                    Code.UNSUPPORTED, "on_missed_trigger", "needs daqmx.trigger_counter, which this rig lacks"));
        }
        performance = new Performance(cast, triggers);
        board = performance.board;
        alarm = performance.alarm;
        frames = cast.aim().follows()
                ? new Pursuit(cast, triggers, performance)
                : new FrameFeed(cast, board, alarm, false);
        shutter = new ShutterRule(cast, performance);
        pacer = new Pacer(cast, performance);
        flights = new Flights(cast);
    }

    @Override
    public boolean advance() {
        if (!performance.look()) {
            return false;
        }
        performance.follow(this);
        boolean onTissue = !(frames instanceof Pursuit pursuit) || keepUp(pursuit);
        if (board.isActive()) {
            requireTriggerInTime();
        } else if (frames.start() && !home()) {
            dealWithMissed(performance.current() < cast.size() ? edges.takeMissed(performance.current()) : 0);
            if (performance.current() < cast.size() && onTissue) {
                arm(performance.current());
            } else if (performance.isOpen() && performance.cues().isEmpty()) {
                // The gate did not judge a leak for as long as planning may take.
                var _ = shutter.serves(performance.current(), false, Nanos.NEVER, false);
            }
        }
        if (performance.finish()) {
            frames.end();
            return true;
        }
        frames.drawAhead(performance.next());
        if (!cast.aim().follows()) {
            performance.plans.keepAhead(performance.next());
        }
        return false;
    }

    /** Returns whether the next step may be armed. One that has a new plan always may, or a tissue that never rests would get no light. */
    private boolean keepUp(Pursuit pursuit) {
        int step = performance.current();
        boolean listening = !performance.cues().isEmpty() && !board.isDated();
        if (step == cast.size() || (!listening && (board.isActive() || (arming == step && !pursuit.isReady(step))))) {
            return true;
        }
        Optional<Cast.Followed> anew = pursuit.catchUp(step, listenNanos);
        if (anew.isPresent() && listening) {
            performance.withdraw();
            waitedMj += leakedMj(step, cast.nowNanos());
        }
        if (anew.isPresent()) {
            performance.replace(anew.get(), this);
            arming = step;
        }
        return arming == step || !pursuit.isBehind(step);
    }

    private double leakedMj(int step, long untilNanos) {
        return cast.plan(step).light().leak().targetsMw() * (untilNanos - armedNanos) / 1e9;
    }

    /** Mirrors that a cut has left aside go home first, or that would come between the first edge and its light. */
    private boolean home() {
        board.reset();
        if (!board.needsHoming()) {
            board.prepare(Modulator.Start.ON_TRIGGER);
            return false;
        }
        board.addHoming();
        board.addDarknessUpTo(board.end() + 2);
        performance.flush(true, Modulator.Start.NOW);
        return true;
    }

    private void dealWithMissed(long missed) {
        Command.OnMissedTrigger choice = triggers.pacing().onMissedTrigger();
        if (missed > 0 && choice == Command.OnMissedTrigger.FAIL) {
            throw new Trip(new Reason(
                    Code.MISSED_TRIGGER,
                    "a trigger came before step " + performance.current() + " was ready for it",
                    Json.object().put("step", performance.current())));
        }
        for (toSkip += choice == Command.OnMissedTrigger.SKIP ? missed : 0;
                toSkip > 0 && performance.cues().isEmpty() && performance.current() < cast.size();
                toSkip--) {
            performance.skip(this);
            skipped++;
        }
    }

    private void arm(int step) {
        Gate.Cleared cleared = flights.laidOut(step);
        boolean hasFrame = frames.offer(step, true);
        long lead = triggers.pacing().delaysMs().containsKey(step)
                ? cleared.plan().train().samplesCovering(triggers.delayNanos(step))
                : leadSamples;
        long leadNanos = cleared.plan().train().nanos(lead);
        long wantedNanos = Math.max(
                Math.max(listenNanos, cast.nowNanos()),
                cleared.plan().solution().isPresent() ? frames.settledNanos() - leadNanos : 0);
        long soonestNanos = pacer.earliestNanos(step, wantedNanos + leadNanos) - leadNanos;
        // With no time of its own to keep, the shutter waits for the frame, so that no leak passes the one before.
        long openNanos = cast.slot(step).blade() == Changeover.Blade.STAYS_OPEN
                        || cleared.plan().light().leak().tissueMw() == 0
                ? 0
                : frames.settledNanos() - Nanos.ofMillis(cast.rig().laser().shutterOpenMs());
        boolean ready = hasFrame && performance.plans.isSecured(step) && alarm.reached(openNanos);
        if (shutter.serves(step, ready, soonestNanos, soonestNanos > wantedNanos)
                && alarm.reached(Math.max(soonestNanos, performance.clearNanos()))) {
            dealWithMissed(edges.takeMissed(step));
            if (step == performance.current()) {
                listen(cleared, lead);
            } else {
                alarm.after(0);
            }
        }
    }

    private void listen(Gate.Cleared cleared, long lead) {
        int step = performance.current();
        edges.beforeArming();
        armedNanos = cast.nowNanos();
        awaitedNanos = awaited == step ? awaitedNanos : armedNanos;
        awaited = step;
        var _ = cast.aim().guardAnyTime();
        performance.cue(cleared, lead);
        board.flush(true, Modulator.Start.ON_TRIGGER);
        long missed = edges.afterArming(step, board);
        if (missed > 0 && triggers.pacing().onMissedTrigger() == Command.OnMissedTrigger.SKIP) {
            performance.withdraw();
            alarm.after(0);
        }
        dealWithMissed(missed);
        performance.flush(true, Modulator.Start.ON_TRIGGER);
        requireTriggerInTime();
    }

    private void requireTriggerInTime() {
        if (board.isDated() || performance.cues().isEmpty()) {
            return;
        }
        int step = performance.current();
        double timeoutMs = triggers.timeoutMs().orElseThrow();
        double leakMw = cast.plan(step).light().leak().targetsMw();
        long giveUpNanos = awaitedNanos + Nanos.ofMillis(timeoutMs);
        long spentNanos = leakMw > 0
                ? armedNanos + Nanos.ofMillis(Math.min(timeoutMs + 1, 1000 * (cast.spareMj() - waitedMj) / leakMw))
                : Nanos.NEVER;
        var _ = alarm.reached(cast.aim().guardAnyTime());
        if (!alarm.reached(Math.min(giveUpNanos, spentNanos))) {
            return;
        }
        throw spentNanos < giveUpNanos
                ? Trip.leakSpentEnergy(step, cast.rig().limits())
                : new Trip(
                        Code.TRIGGER_TIMEOUT,
                        "no trigger came for step " + step + " within " + Json.plain(timeoutMs) + " ms");
    }

    @Override
    public boolean isConfirmed(int step) {
        return true;
    }

    @Override
    public boolean describe(int step, Optional<Performance.Cue> lit, ObjectNode timing) {
        lit.ifPresent(cue -> {
            long triggerNanos = board.nanosAt(0);
            timing.put("trigger_ns", triggerNanos);
            edges.describe(timing);
            listenNanos = triggerNanos + triggers.deafNanos();
            waitedMj += leakedMj(step, triggerNanos);
            pacer.note(step, board.nanosAt(cue.onsetSample()));
        });
        if (lit.isEmpty() && toSkip > 0 && !timing.has("superseded")) {
            timing.put("skipped", true);
        }
        return lit.isEmpty() || frames.describe(step, timing);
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
        toSkip = 0;
        performance.lookBack();
        performance.abandon(this);
    }

    @Override
    public void describe(ObjectNode reply) {
        reply.put("worst_late_ms", 0.0);
        edges.summarise(reply);
        if (cast.aim().follows()) {
            reply.put("steps_followed", cast.followedSteps());
        }
        if (skipped > 0) {
            reply.put("steps_skipped", skipped);
        }
    }
}
