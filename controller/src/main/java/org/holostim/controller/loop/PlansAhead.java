package org.holostim.controller.loop;

import java.util.ArrayDeque;
import java.util.Deque;
import org.holostim.controller.internal.timing.TriggerPace;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.journal.Records;
import org.holostim.controller.json.Json;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.Rig;
import tools.jackson.databind.node.ObjectNode;

/** Keeps a sequence's plans on the disk ahead of its light, many to a flush. Every plan is later closed by a stimulus record. */
final class PlansAhead {
    /** A crash counts all of these toward the dose, so they reach no further than a slow flush needs. */
    private static final long AHEAD_NANOS = 3_000_000_000L;

    private static final int MOST_TIMED = 2000;
    private static final int MOST_TRIGGERED = 32;

    /** More at once would hold up the next step's frame. */
    private static final int IN_ONE_TURN = 4;

    private final Cast cast;
    private final Recorder recorder;
    private final Alarm alarm;
    private final TriggerPace triggers;
    private final Deque<ObjectNode> open = new ArrayDeque<>();
    private int written;
    private int flushing;
    private int secured;

    PlansAhead(Cast cast, TriggerPace triggers, Alarm alarm) {
        this.cast = cast;
        this.triggers = triggers;
        this.alarm = alarm;
        recorder = cast.parts().recorder();
    }

    int written() {
        return written;
    }

    boolean isSecured(int step) {
        if (!recorder.isSecuring() && recorder.failure().isEmpty()) {
            secured = flushing;
        }
        return step < secured;
    }

    /** Takes the next step that the board has yet to get. */
    void keepAhead(int next) {
        int most = triggers.isTriggered() ? MOST_TRIGGERED : MOST_TIMED;
        for (int count = 0; isWithin(written, next, most, AHEAD_NANOS); count++) {
            if (count == IN_ONE_TURN) {
                alarm.after(0);
                return;
            }
            writeUpTo(written);
        }
        if (written > flushing && !recorder.isSecuring() && isWithin(flushing, next, most / 2, AHEAD_NANOS / 2)) {
            secured = recorder.failure().isEmpty() ? flushing : secured;
            flushing = written;
            recorder.secure();
        }
    }

    /** The step after the next is always near, so that its flush need not wait for its turn. */
    private boolean isWithin(int step, int next, int most, long nanos) {
        return step < cast.size()
                && (step <= next + 1
                        || (step - next < most
                                && cast.slot(step).onsetNanos()
                                                - cast.slot(next).onsetNanos()
                                        <= nanos));
    }

    /** Flushes one plan, for a sequence whose later plans are not known yet. */
    void secureNow(int step) {
        writeUpTo(step);
        if (written > flushing && !recorder.isSecuring()) {
            flushing = written;
            recorder.secure();
        }
    }

    /** Lets the last step that was written have another plan. Its first must have been closed. */
    void rewind() {
        written--;
        flushing = Math.min(flushing, written);
        secured = Math.min(secured, written);
    }

    void writeUpTo(int step) {
        for (; written <= step; written++) {
            ObjectNode plan = Records.plan(
                            cast.id(), written, cast.plan(written), cast.pose(written), recorder.wallTime())
                    .put("longest_wait_ms", Math.ceil(longestWaitMs(written)));
            if (cast.isFollowed(written)) {
                cast.plan(written).solution().map(Records::solved).ifPresent(plan::setAll);
                plan.put("followed", true);
            }
            recorder.record(Kind.PLAN, plan);
            open.add(plan);
        }
    }

    /** Each step that is still to come may take as long as the rig waits for anything. */
    private double longestWaitMs(int step) {
        int first = written - open.size();
        Rig rig = cast.rig();
        long dueNanos = cast.slot(step).onsetNanos()
                - cast.slot(first).onsetNanos()
                + cast.slot(first).gapNanos()
                + triggers.delayNanos(first);
        return Math.max(
                        Nanos.toMillis(dueNanos),
                        cast.plan(step).step().atMs().orElse(0)
                                - (first == 0
                                        ? 0
                                        : cast.plan(first).step().atMs().orElse(0)))
                + (open.size() + 1)
                        * (rig.supervision().deviceTimeoutMs()
                                + triggers.timeoutMs().orElse(0));
    }

    /** Publishes the oldest open plan, whose light is next. */
    void announce() {
        int step = written - open.size();
        ObjectNode event = Json.object().setAll(open.element());
        // The board has the step by now, so its wait is far shorter than the journal had to allow for.
        event.put("time", recorder.wallTime().toString())
                .put(
                        "longest_wait_ms",
                        Math.ceil(Delivery.longestWaitMs(cast.parts(), triggers.timeoutMs())
                                + Nanos.toMillis(triggers.delayNanos(step))));
        cast.plan(step).solution().map(Records::solved).ifPresent(event::setAll);
        recorder.event("plan", event);
    }

    void closeOldest() {
        open.remove();
    }
}
