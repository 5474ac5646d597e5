package org.holostim.twin.replay;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.journal.Inheritance;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.journal.Ledger;
import org.holostim.controller.journal.Line;
import org.holostim.controller.journal.Records;
import org.holostim.controller.json.Json;
import org.holostim.controller.loop.Input;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.protocol.Request;
import org.holostim.controller.startup.Backend;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.twin.check.Findings;
import org.holostim.twin.internal.timing.Punctuality;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Feeds one session's recorded inputs to a new controller, at their recorded times. Planning, solves and disk flushes also end
 * when they did then, so a stop falls where it fell. Its records are compared with the journal's.
 */
final class SessionReplay implements AutoCloseable {
    private static final int FIRST_WITH_TIMELINES = 3;

    private final String id;
    private final Findings findings;
    private final Bench bench;

    /** The replay's number for each recorded command that it was given. */
    private final Map<Long, Long> numbers = new HashMap<>();

    private final Supplier<Foresight> foresight;
    private final boolean stepByStep;
    private final double toleranceMs;
    private final Set<Long> refused;

    /** The same commands, by the replay's numbers. */
    private final Set<Long> judgedAgain = new HashSet<>();

    private final Solver solver;
    private final Departures departures;
    private long commands;
    private long haltsAhead;
    private long cutNanos = Nanos.NEVER;
    private String replayedFrame = "";
    private int solvedAgain;
    private boolean halting;
    private boolean shutDown;
    private boolean hasTimelines;
    private double slipMs;

    SessionReplay(
            JsonNode header,
            long headerNanos,
            RigFile belief,
            RigFile world,
            Supplier<Foresight> foresight,
            Findings findings) {
        this.foresight = foresight;
        // Today's gate is stricter than the first release's, and must not hide light that the rig made.
        refused = isOfFirstRelease(header) ? foresight.get().refused() : Set.of();
        stepByStep = header.path("format").asInt() < FIRST_WITH_TIMELINES;
        toleranceMs = world.rig().timing().lateMs();
        this.findings = findings;
        id = header.path("session").asString();
        var inheritance =
                new Inheritance(new Ledger(), header.path("dose_at_ns").asLong(), Records.dose(header), List.of());
        departures = new Departures(findings);
        solver = Backend.CPU.solver(belief.rig());
        bench = new Bench(
                belief,
                world,
                solver,
                new VirtualClock(Records.time(header, "time").minusNanos(headerNanos)),
                inheritance,
                VirtualLoop.Pacing.MANUAL,
                isOfFirstRelease(header)
                        ? new Hindsight(true, false, command -> !judgedAgain.contains(command))
                        : new Hindsight(false, true, _ -> false, stepByStep, this::played),
                findings,
                (kind, _, body) -> replayed(kind, body));
    }

    /** A sequence of which the journal has nothing waits for the halt that kept it from playing. */
    private Optional<Hindsight.Played> played(String command) {
        hasTimelines = true;
        return Optional.of(foresight
                .get()
                .played(command)
                .orElseGet(() -> new Hindsight.Played(0, List.of(), Json.object(), Map.of())));
    }

    private static boolean isOfFirstRelease(JsonNode header) {
        return header.path("format").asInt() == 1;
    }

    String id() {
        return id;
    }

    void take(Line line, Path file) {
        String where = file.getFileName() + ", record " + line.seq() + ", at " + Json.plain(line.nanos() / 1e9) + " s";
        JsonNode record = line.json();
        if (record.has("records_lost_before")) {
            findings.failure(record.get("records_lost_before") + " records were lost while the disk was full");
        }
        if (hasTimelines && foresight.get().isSuperseded(line.seq())) {
            return;
        }
        long nanos = hasTimelines ? foresight.get().timeOf(line.nanos()) : line.nanos();
        switch (line.kind()) {
            case COMMAND -> command(nanos, record);
            case SOLVED -> solved(nanos, record);
            case CHECKED -> {
                bench.loop.runUntil(line.nanos());
                bench.loop.finishPlanning(
                        numbers.getOrDefault(record.path("command").asLong(), -1L));
            }
            case SECURED -> {
                bench.loop.runUntil(line.nanos());
                bench.loop.finishSecuring();
            }
            case READING -> reading(nanos, record);
            case PLAN -> departures.recorded(Departures.key(Kind.PLAN, record), record, where);
            case STIMULUS -> {
                departures.recorded(Departures.key(Kind.STIMULUS, record), record, where);
                if (stepByStep) {
                    addSlip(record);
                }
                // A recorded sequence makes its own cut.
                if (record.path("outcome").asString().equals("cut")
                        && !record.has("frame_ns")
                        && !record.has("open_ns")) {
                    cutNanos = record.path("onset_ns").asLong()
                            + Nanos.ofMillis(record.path("span_ms").asDouble());
                }
            }
            case HALT -> halt(nanos, record);
            case REPLY -> recorded(record, where);
            case HEADER, SHOWN -> {}
        }
    }

    /** Up to format 2 a late step delayed all later ones, and each recorded only its own part of that. */
    private void addSlip(JsonNode stimulus) {
        double beforeMs = stimulus.path("step").asInt() == 0 ? 0 : slipMs;
        slipMs = beforeMs + stimulus.path("late_ms").asDouble(0);
        if (beforeMs <= toleranceMs && slipMs > toleranceMs) {
            findings.failure("command %s was over %s ms late from step %d on"
                    .formatted(
                            Json.quoted(stimulus.path("id").asString()),
                            Json.plain(toleranceMs),
                            stimulus.path("step").asInt()));
        }
    }

    /** Repeated ids and messages that were turned away unread changed nothing. */
    private void command(long nanos, JsonNode record) {
        Optional<byte[]> payload = Records.payload(record);
        if (payload.isPresent() && !record.has("repeat")) {
            bench.loop.runUntil(nanos);
            bench.clock.setWallTime(Records.time(record, "time"));
            numbers.put(record.path("command").asLong(), ++commands);
            if (refused.contains(record.path("command").asLong())) {
                judgedAgain.add(commands);
            }
            bench.loop.handle(new Input.Message(
                    payload, Request.parse(payload.get()), record.has("retained"), record.has("overtaken")));
        }
    }

    private void solved(long nanos, JsonNode record) {
        bench.loop.runUntil(nanos);
        if (record.has("failure")) {
            bench.loop.failSolve(new Input.SolveFailed(record.get("failure").asString(), record.has("recovered")));
        } else {
            bench.loop.finishSolve(record);
            solvedAgain += record.has("solve_ms")
                            && !record.has("drive")
                            && !replayedFrame.equals(record.path("frame_crc").asString(""))
                    ? 1
                    : 0;
        }
    }

    private void reading(long nanos, JsonNode record) {
        bench.loop.runUntil(record.path("trigger_ns").asLong(nanos));
        if (record.has("trigger_ns")) {
            bench.simulated.trigger();
        } else {
            bench.simulated.setInterlockClosed(record.path("interlock_closed").asBoolean());
        }
        bench.loop.turn(bench.clock.nowNanos());
    }

    /** The light may have gone off well before the controller could say so, as when it was frozen. */
    private void halt(long nanos, JsonNode record) {
        bench.loop.runUntil(Math.min(nanos, cutNanos));
        cutNanos = Nanos.NEVER;
        var reason = new Reason(
                Code.parse(record.path("code").asString()),
                record.path("message").asString());
        // The replay finds some by itself, such as a lapsed lease. The rest came from outside.
        if (haltsAhead == 0) {
            halting = true;
            bench.loop.handle(new Input.Halt(reason));
            halting = false;
        }
        haltsAhead--;
        shutDown |= reason.code() == Code.SHUTDOWN;
        if (reason.code() != Code.SHUTDOWN && reason.code() != Code.DISARMED) {
            findings.note("At " + Json.plain(nanos / 1e9) + " s: " + reason.message() + " ("
                    + reason.code().spelling() + ")");
        }
    }

    private void recorded(JsonNode record, String where) {
        JsonNode reply = record.path("reply");
        if (reply.isObject() && !Replies.isDone(reply)) {
            findings.notDone(reply);
        }
        Long number = numbers.remove(record.path("command").asLong(-1));
        if (number != null) {
            Punctuality.fault(reply).ifPresent(findings::failure);
            departures.recorded(number.toString(), reply, where);
        }
    }

    private void replayed(Kind kind, ObjectNode body) {
        switch (kind) {
            case HALT -> {
                haltsAhead++;
                if (Code.parse(body.path("code").asString()) == Code.INTERNAL && !halting) {
                    findings.failure(
                            "the replay itself failed: " + body.path("message").asString());
                }
            }
            case SOLVED -> replayedFrame = body.path("frame_crc").asString("");
            case REPLY -> departures.replayed(body.path("command").asString(), body.path("reply"));
            case PLAN, STIMULUS -> departures.replayed(Departures.key(kind, body), body);
            default -> {}
        }
    }

    @Override
    public void close() {
        solver.close();
    }

    void finish() {
        try (bench) {
            while (bench.witness.isExpectingLight()) {
                bench.loop.turn(Nanos.NEVER);
            }
        }
        departures.finish();
        if (!shutDown) {
            findings.note(
                    "Session " + id
                            + " has no shutdown, so it crashed or is still running. A stimulus under way at its end is shown as far as it could have got.");
        }
        if (solvedAgain > 0) {
            findings.note(
                    solvedAgain
                            + " hologram(s) had to be solved again, and are not bit for bit those in the journal, as is usual after a GPU or on another kind of processor. The replay's own were checked.");
        }
    }
}
