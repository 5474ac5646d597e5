package org.holostim.controller.loop;

import static java.util.Objects.requireNonNull;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One piece of a command's planning. Another thread runs it, and the deciding thread then hears that it has ended. */
final class Planning<T> {
    /** Each has a thread, so that a large command that is still waiting never holds up the one that is about to play. */
    enum Lane {
        WAITING,
        ACTIVE
    }

    /** This stands for the command of a piece that has no record, because a replay takes its result from the plan. */
    static final long ASIDE = -2;

    final long command;
    final Lane lane;
    private final Supplier<T> work;
    private volatile boolean cancelled;
    private volatile @Nullable Supplier<T> outcome;
    private boolean heard;

    Planning(long command, Lane lane, Supplier<T> work) {
        this.command = command;
        this.lane = lane;
        this.work = work;
    }

    void run() {
        try {
            if (!cancelled) {
                T result = work.get();
                outcome = () -> result;
            }
        } catch (RuntimeException | Error e) {
            outcome = () -> {
                throw e;
            };
        }
    }

    void cancel() {
        cancelled = true;
    }

    boolean isCancelled() {
        return cancelled;
    }

    void hear() {
        heard = true;
    }

    /** Only from the turn in which that was journalled, so that a replay can end it at the same moment. */
    boolean hasEnded() {
        return heard;
    }

    /** Throws whatever the work threw. */
    T result() {
        return requireNonNull(outcome, "the planning has not ended").get();
    }
}
