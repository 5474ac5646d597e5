package org.holostim.controller.loop;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.drivers.clock.Nanos;
import org.jspecify.annotations.Nullable;

/** The one task that the solver's thread may have, and its deadline. */
final class SolverSlot {
    private final Workers workers;
    private final Recorder recorder;
    private final double timeoutMs;
    private @Nullable Task task;
    private long dueNanos = Nanos.NEVER;

    SolverSlot(Workers workers, Recorder recorder, double timeoutMs) {
        this.workers = workers;
        this.recorder = recorder;
        this.timeoutMs = timeoutMs;
    }

    /** Returns false, and does nothing, while another is under way. */
    boolean begin(Task next) {
        if (task != null) {
            return false;
        }
        task = next;
        dueNanos = recorder.turnNanos() + Nanos.ofMillis(next.budgetMs() + timeoutMs);
        workers.solve(next);
        return true;
    }

    boolean isBusy() {
        return task != null;
    }

    Task finish() {
        Task done = requireNonNull(task, "no solve was under way");
        task = null;
        dueNanos = Nanos.NEVER;
        return done;
    }

    void failed(String message) {
        finish();
        recorder.record(Kind.SOLVED, Json.object().put("failure", message));
        throw new Trip(Code.SOLVER, "the solver failed: " + message);
    }

    void cancel() {
        if (task != null) {
            task.cancelled().set(true);
        }
    }

    long dueNanos() {
        return dueNanos;
    }

    Optional<String> failure() {
        return recorder.turnNanos() >= dueNanos
                ? Optional.of("the solver has not returned within " + Json.plain(timeoutMs) + " ms after its budget")
                : Optional.empty();
    }
}
