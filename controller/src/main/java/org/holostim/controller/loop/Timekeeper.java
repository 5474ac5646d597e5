package org.holostim.controller.loop;

import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Reason;
import tools.jackson.databind.node.ObjectNode;

/** A timed sequence's schedule on the board's clock, and the lateness of its steps. The first onset sets the schedule's zero. */
final class Timekeeper {
    /** A new run's date grows sharper for so long. Only then does its clock take the schedule over, so no error builds up. */
    private static final double DATING_MS = 200;

    private final Cast cast;
    private final Board board;
    private final double samplesPerMs;
    private final long startNanos;
    private final OptionalDouble maxLateMs;
    private boolean set;
    private int run = -1;
    private double zeroSample;
    private long zeroNanos;
    private double worstLateMs;
    private int worstStep;
    private int lateSteps;

    Timekeeper(Cast cast, Board board, OptionalDouble maxLateMs) {
        this.cast = cast;
        this.board = board;
        this.maxLateMs = maxLateMs;
        samplesPerMs = cast.rig().laser().sampleRateHz() / 1000;
        startNanos = cast.parts().recorder().turnNanos();
    }

    boolean isSet() {
        return set;
    }

    /** Whether the schedule is known in samples of the present run. */
    boolean isOnThisRun() {
        return set && run == board.run();
    }

    boolean hasLimit() {
        return maxLateMs.isPresent();
    }

    void set(long onsetSample) {
        set = true;
        run = board.run();
        zeroSample = (double) (onsetSample - samplesTo(0));
    }

    /** Carries the zero over to the next run, by the computer's clock. It must come before each reset of the board. */
    void keep() {
        if (isOnThisRun() && board.isDated()) {
            long whole = (long) Math.floor(zeroSample());
            zeroNanos = board.nanosAt(whole) + Math.round((zeroSample() - whole) * 1e6 / samplesPerMs);
        }
    }

    private double zeroSample() {
        if (run != board.run()) {
            zeroSample = board.sampleAt(set ? zeroNanos : startNanos);
            run = set && board.played() > DATING_MS * samplesPerMs ? board.run() : -1;
        }
        return zeroSample;
    }

    private long samplesTo(int step) {
        return Math.round(cast.plan(step).step().atMs().orElse(0) * samplesPerMs);
    }

    /** The result is empty for a step that begins as soon as it can. */
    OptionalLong dueSample(int step) {
        return cast.plan(step).step().atMs().isPresent()
                ? OptionalLong.of(Math.round(zeroSample()) + samplesTo(step))
                : OptionalLong.empty();
    }

    /** The last sample at which a step may begin, by {@code max_late_ms}. */
    OptionalLong latestSample(int step) {
        OptionalLong due = dueSample(step);
        return set && hasLimit() && due.isPresent()
                ? OptionalLong.of(due.getAsLong() + (long) (maxLateMs.getAsDouble() * samplesPerMs + 1e-6))
                : OptionalLong.empty();
    }

    Trip tooLate(int step) {
        return new Trip(new Reason(
                Code.LATE,
                "step " + step + " could not begin within max_late_ms = " + Json.plain(maxLateMs.orElseThrow())
                        + " of its time",
                Json.object().put("step", step)));
    }

    /** A step that the computer had to start can turn out late only once it has begun. */
    void requireWithinLimit() {
        if (worstLateMs > maxLateMs.orElse(Double.MAX_VALUE) + 1e-9) {
            throw tooLate(worstStep);
        }
    }

    void describe(Performance.Cue lit, ObjectNode timing) {
        dueSample(lit.step()).ifPresent(due -> {
            double lateMs = Math.max(0, lit.onsetSample() - due) / samplesPerMs;
            timing.put("late_ms", lateMs);
            worstStep = lateMs > worstLateMs ? lit.step() : worstStep;
            worstLateMs = Math.max(worstLateMs, lateMs);
            if (lateMs > cast.rig().timing().lateMs() && lateSteps++ == 0) {
                cast.warn(
                        Code.LATE,
                        lit.step(),
                        "step " + lit.step() + " began " + Json.plain(lateMs)
                                + " ms late; the reply will say how many more did");
            }
        });
    }

    void describe(ObjectNode reply) {
        reply.put("worst_late_ms", worstLateMs).put("late_steps", lateSteps).put("missed_triggers", 0);
        if (lateSteps > 0) {
            reply.withArrayProperty("warnings")
                    .add("%d step(s) began more than %s ms late, and step %d by %s ms"
                            .formatted(
                                    lateSteps,
                                    Json.plain(cast.rig().timing().lateMs()),
                                    worstStep,
                                    Json.plain(worstLateMs)));
        }
    }
}
