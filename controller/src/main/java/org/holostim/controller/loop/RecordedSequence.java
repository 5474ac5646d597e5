package org.holostim.controller.loop;

import java.util.List;
import java.util.Optional;
import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.internal.timing.Changeover;
import org.holostim.controller.internal.timing.TriggerPace;
import org.holostim.controller.journal.Records;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.safety.Gate;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.device.Slm;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Plays a sequence again as a journal recorded it, on virtual time. When its steps came depended on a real computer, which no
 * replay could repeat, so each frame, opening and onset is put where the record has it.
 */
final class RecordedSequence implements Playout, Performance.Conductor {
    private static final List<String> KEPT = List.of("late_ms", "missed_triggers", "trigger_edge", "skipped");

    private final Cast cast;
    private final Hindsight.Played played;
    private final Performance performance;
    private final Board board;
    private final Alarm alarm;
    private final TriggerPace triggers;
    private final boolean stored;
    private final PhaseFrame frame;
    private @Nullable Solution shown;
    private long shownNanos;
    private long zeroNanos;
    private boolean over;

    RecordedSequence(Cast cast, TriggerPace triggers, Hindsight.Played played) {
        if (played.reply().path("status").asString("").equals("refused")) {
            throw new Refusal(
                    Code.parse(played.reply().at("/error/code").asString()),
                    played.reply().at("/error/message").asString());
        }
        this.cast = cast;
        this.played = played;
        performance = new Performance(cast, triggers);
        board = performance.board;
        alarm = performance.alarm;
        this.triggers = triggers;
        stored = !triggers.isTriggered()
                && FrameFeed.orderOf(cast).feed(cast.rig().timing()) == Changeover.Feed.STORED;
        frame = PhaseFrame.blank(cast.rig().slm());
        Stage stage = cast.parts().stage();
        if (!stored && cast.plan(0).solution().filter(stage::shows).isPresent()) {
            shown = cast.plan(0).solution().orElseThrow();
        }
        stage.lend();
        restore(0).ifPresent(anew -> performance.replace(anew, this));
    }

    /** Makes a step again that followed a newer transform, unless that has been done. */
    private Optional<Cast.Followed> restore(int step) {
        return Optional.ofNullable(played.followed().get(step))
                .filter(_ -> !cast.isFollowed(step))
                .map(plan -> {
                    Cast.Followed anew = new Replanning(cast, step, Records.pose(plan), triggers)
                            .restore(plan, played.outcome(step).path("onset_ns").asLong(0), frame);
                    cast.follow(step, anew);
                    return anew;
                });
    }

    @Override
    public boolean advance() {
        if (over || !performance.look()) {
            return false;
        }
        // The next step's plan is written as soon as this one ends, so it must have been restored by then.
        var _ = restore(performance.current() + 1);
        performance.follow(this);
        int step = performance.current();
        if (board.isActive()) {
            performance.lastCue().ifPresent(this::cutIfItWas);
        } else if (step < Math.min(cast.size(), played.plans())) {
            performance.plans.writeUpTo(step);
            play(step, played.outcome(step));
        } else if (Replies.isDone(played.reply()) && performance.finish()) {
            handBack();
            return true;
        } else {
            // The journal has the halt that comes next, or it ends here.
            stop();
        }
        return false;
    }

    private void handBack() {
        if (shown != null && !stored && !cast.aim().follows() && cast.totals().delivered() == cast.size()) {
            cast.parts()
                    .stage()
                    .takeBack(
                            shown,
                            shownNanos + Nanos.ofMillis(cast.parts().planner().settleMs()));
        }
    }

    /** A step whose outcome was lost in a crash is played as soon as the schedule and the rig allow. */
    private void play(int step, JsonNode outcome) {
        boolean lost = outcome.isMissingNode();
        if (outcome.has("open_ns") && performance.isOpen() && !performance.hasReopened()) {
            performance.closeShutter();
        }
        if (!performance.isOpen()
                && (lost || outcome.has("open_ns"))
                && alarm.reached(outcome.path("open_ns").asLong(0))) {
            performance.openShutter();
        }
        if (!lost && !outcome.has("onset_ns")) {
            if (alarm.reached(outcome.path("t_ns").asLong())) {
                performance.skip(this);
                alarm.after(0);
            }
            return;
        }
        board.reset();
        if (cast.plan(step).solution().filter(wanted -> !wanted.equals(shown)).isPresent()) {
            if (alarm.reached(outcome.path("frame_ns").asLong(0))) {
                show(step);
            }
            return;
        }
        long atNanos = Nanos.ofMillis(cast.plan(step).step().atMs().orElse(0));
        long onsetNanos = lost
                ? Math.max(
                        Math.max(zeroNanos + atNanos, performance.clearNanos()),
                        shownNanos + Nanos.ofMillis(cast.parts().planner().settleMs()))
                : outcome.get("onset_ns").asLong();
        Gate.Cleared cleared = cast.step(step).laidOut();
        long lead = board.leadSamples(cleared);
        if (alarm.reached(onsetNanos - cleared.plan().train().nanos(lead))) {
            zeroNanos = step == 0 ? onsetNanos - atNanos : zeroNanos;
            performance.cue(cleared, lead);
            performance.flush(true, Modulator.Start.NOW);
            alarm.after(0);
        }
    }

    private void show(int step) {
        Slm slm = cast.parts().setup().devices().slm();
        cast.parts()
                .setup()
                .solver()
                .redraw(cast.plan(step).solution().orElseThrow().hologram(), frame);
        if (stored) {
            slm.store(0, 1, frame);
            slm.stepThrough(1);
            board.addFlip(new Changeover(cast.rig()).edgeSamples());
            performance.flush(true, Modulator.Start.NOW);
        } else {
            slm.show(frame);
        }
        shown = cast.plan(step).solution().orElseThrow();
        shownNanos = cast.nowNanos();
        alarm.after(0);
    }

    private void cutIfItWas(Performance.Cue cue) {
        JsonNode outcome = played.outcome(cue.step());
        if (outcome.path("outcome").asString("").equals("cut")
                && !outcome.has("frame_in_doubt")
                && alarm.reached(board.nanosAt(cue.onsetSample())
                        + Nanos.ofMillis(outcome.path("span_ms").asDouble()))) {
            stop();
        }
    }

    private void stop() {
        var _ = cast.parts().lightSwitch().dark();
        abandon();
        over = true;
        alarm.clear();
    }

    @Override
    public boolean isConfirmed(int step) {
        return true;
    }

    @Override
    public boolean describe(int step, Optional<Performance.Cue> lit, ObjectNode timing) {
        JsonNode outcome = played.outcome(step);
        KEPT.stream().filter(outcome::has).forEach(field -> timing.set(field, outcome.get(field)));
        return !outcome.has("frame_in_doubt");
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
        performance.abandon(this);
    }
}
