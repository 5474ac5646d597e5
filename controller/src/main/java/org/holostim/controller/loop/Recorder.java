package org.holostim.controller.loop;

import java.time.Instant;
import java.util.Optional;
import org.holostim.controller.journal.Journal;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Outbox;
import org.holostim.controller.protocol.Topics;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import tools.jackson.databind.node.ObjectNode;

/** Writes the journal and the messages that go with it. All records of one turn of the loop bear that turn's time. */
final class Recorder {
    private final Journal journal;
    private final Outbox outbox;
    private final Workers workers;
    private final RigClock clock;
    private final long timeoutNanos;
    private long turnNanos;
    private long secureByNanos = Nanos.NEVER;

    Recorder(Setup setup, Workers workers, RigClock clock) {
        journal = setup.journal();
        outbox = setup.outbox();
        this.workers = workers;
        this.clock = clock;
        timeoutNanos = Nanos.ofMillis(setup.rig().supervision().deviceTimeoutMs());
    }

    long beginTurn() {
        turnNanos = clock.nowNanos();
        return turnNanos;
    }

    long turnNanos() {
        return turnNanos;
    }

    Instant wallTimeAt(long nanos) {
        return clock.wallTime().plusNanos(nanos - clock.nowNanos());
    }

    Instant wallTime() {
        return wallTimeAt(turnNanos);
    }

    long record(Kind kind, ObjectNode body) {
        return journal.append(kind, turnNanos, body);
    }

    void event(String name, ObjectNode body) {
        outbox.publish(
                Topics.Out.EVENT,
                Json.object()
                        .put("event", name)
                        .put("time", wallTime().toString())
                        .setAll(body));
    }

    /** Starts to flush the journal to the disk, off this thread. */
    void secure() {
        secureByNanos = turnNanos + timeoutNanos;
        workers.secure();
    }

    void secured() {
        record(Kind.SECURED, Json.object());
        secureByNanos = Nanos.NEVER;
    }

    boolean isSecuring() {
        return secureByNanos != Nanos.NEVER;
    }

    long secureByNanos() {
        return secureByNanos;
    }

    /** Why nothing more can be recorded for sure, if that is so. */
    Optional<String> failure() {
        return journal.failure()
                .or(() -> turnNanos >= secureByNanos
                        ? Optional.of("the disk has not confirmed the journal within "
                                + Json.plain(Nanos.toMillis(timeoutNanos)) + " ms")
                        : Optional.empty());
    }

    void retry() {
        journal.retry();
    }
}
