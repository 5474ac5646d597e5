package org.holostim.controller.loop;

import java.util.Optional;
import java.util.function.Supplier;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.json.Json;
import org.holostim.drivers.clock.Nanos;
import org.jspecify.annotations.Nullable;

/** The planning that other threads have in hand, and its deadline. */
final class Planners {
    /** The largest command takes seconds, so this only says when planning must be taken to hang. */
    private static final double LONGEST_MS = 60_000;

    private final Workers workers;
    private final Recorder recorder;
    private final double timeoutMs;
    private int unfinished;
    private long dueNanos = Nanos.NEVER;

    Planners(Workers workers, Recorder recorder, double solverTimeoutMs) {
        this.workers = workers;
        this.recorder = recorder;
        timeoutMs = LONGEST_MS + solverTimeoutMs;
    }

    <T> Planning<T> begin(Ticket ticket, Planning.Lane lane, Supplier<T> work) {
        return begin(new Planning<>(ticket.number(), lane, work));
    }

    /** Begins a piece for a sequence that is already playing. */
    <T> Planning<T> beginAside(Supplier<T> work) {
        return begin(new Planning<>(Planning.ASIDE, Planning.Lane.ACTIVE, work));
    }

    private <T> Planning<T> begin(Planning<T> planning) {
        if (unfinished++ == 0) {
            dueNanos = recorder.turnNanos() + Nanos.ofMillis(timeoutMs);
        }
        workers.plan(planning);
        return planning;
    }

    void ended(Planning<?> planning) {
        dueNanos = --unfinished == 0 ? Nanos.NEVER : recorder.turnNanos() + Nanos.ofMillis(timeoutMs);
        if (!planning.isCancelled()) {
            if (planning.command != Planning.ASIDE) {
                recorder.record(Kind.CHECKED, Json.object().put("command", planning.command));
            }
            planning.hear();
        }
    }

    /** Starts work whose result does not depend on when it is done. Whoever needs it first does it, or waits for it. */
    <T> Supplier<T> ahead(Supplier<T> work) {
        var once = new Supplier<T>() {
            private @Nullable T result;

            @Override
            public synchronized T get() {
                if (result == null) {
                    result = work.get();
                }
                return result;
            }
        };
        workers.ahead(() -> {
            try {
                var _ = once.get();
            } catch (RuntimeException e) {
                // The deciding thread tries again, and goes dark for what it then meets.
            }
        });
        return once;
    }

    long dueNanos() {
        return dueNanos;
    }

    Optional<String> failure() {
        return recorder.turnNanos() >= dueNanos
                ? Optional.of("a command's planning has not returned within " + Json.plain(timeoutMs) + " ms")
                : Optional.empty();
    }
}
