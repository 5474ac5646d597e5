package org.holostim.twin.replay;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.journal.Line;
import org.holostim.drivers.clock.Nanos;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/** What the replay of one session must know before it gets there: how each sequence went, and which commands were refused. */
final class Foresight {
    /** A cut is replayed a little after the light has ended, so that no rounding takes its last sample. */
    private static final long AFTER_LIGHT_NANOS = 1_000_000;

    private static final class Sequence {
        int plans;
        final List<JsonNode> outcomes = new ArrayList<>();
        final Map<Integer, JsonNode> followed = new HashMap<>();
        JsonNode reply = MissingNode.getInstance();
    }

    private final Set<Long> refused = new HashSet<>();
    private final Map<String, Sequence> sequences = new HashMap<>();
    private final Map<Long, Long> cuts = new HashMap<>();
    private @Nullable Sequence playing;
    private final Set<Long> superseded = new HashSet<>();
    private long lastPlanSeq;
    private @Nullable JsonNode openedBefore;
    private long stimulusTurn = -1;
    private long lightEndNanos;

    /** Reads a whole journal, and gives each session's by its id. */
    static Map<String, Foresight> read(Path source) {
        Map<String, Foresight> sessions = new HashMap<>();
        var current = new AtomicReference<>(new Foresight());
        JournalReader.read(
                source,
                line -> {
                    if (line.kind() == Kind.HEADER) {
                        current.set(sessions.computeIfAbsent(
                                line.json().path("session").asString(), _ -> new Foresight()));
                    }
                    current.get().take(line);
                },
                _ -> {});
        return sessions;
    }

    private void take(Line line) {
        switch (line.kind()) {
            case PLAN -> {
                JsonNode plan = line.before("targets");
                playing = plan.path("step").asInt() == 0 ? new Sequence() : requireNonNull(playing);
                playing.plans++;
                lastPlanSeq = line.seq();
                // Quotes in users' text are escaped, so this can only be the record's own field.
                if (line.raw().contains("\"followed\":true")) {
                    playing.followed.put(
                            plan.path("step").asInt(),
                            ((ObjectNode) line.json())
                                    .retain("transform", "drive", "stopped_after_steps", "defocus_loss"));
                }
                sequences.put(plan.path("id").asString(), playing);
            }
            case STIMULUS -> {
                ObjectNode outcome = (ObjectNode) line.before("labels");
                if (outcome.has("superseded")) {
                    supersede(line, outcome);
                    return;
                }
                Optional.ofNullable(openedBefore).ifPresent(nanos -> outcome.putIfAbsent("open_ns", nanos));
                openedBefore = null;
                Optional.ofNullable(playing)
                        .ifPresent(sequence -> sequence.outcomes.add(outcome.without("imaging_frames")));
                if (outcome.has("onset_ns")) {
                    stimulusTurn = line.nanos();
                    lightEndNanos = outcome.get("onset_ns").asLong()
                            + Nanos.ofMillis(outcome.path("span_ms").asDouble());
                }
            }
            case HALT -> {
                if (stimulusTurn == line.nanos() && playing != null) {
                    cuts.put(line.nanos(), Math.max(line.nanos(), lightEndNanos + AFTER_LIGHT_NANOS));
                }
            }
            case REPLY -> reply(line.json());
            default -> {}
        }
    }

    /** Only a step's last plan is replayed, and it takes over the opening of the shutter. */
    private void supersede(Line line, JsonNode outcome) {
        superseded.addAll(List.of(lastPlanSeq, line.seq()));
        requireNonNull(playing).plans--;
        playing.followed.remove(outcome.path("step").asInt());
        openedBefore = outcome.has("open_ns") ? outcome.get("open_ns") : openedBefore;
    }

    /** Whether this record is of a plan that gave way to another before its light. */
    boolean isSuperseded(long seq) {
        return superseded.contains(seq);
    }

    private void reply(JsonNode record) {
        openedBefore = record.path("reply").has("lit_ms") ? null : openedBefore;
        JsonNode reply = record.path("reply");
        String id = reply.path("id").asString("");
        if (reply.path("status").asString("").equals("refused")) {
            refused.add(record.path("command").asLong(-1));
        }
        if (!record.has("digest")) {
            return;
        }
        if (reply.has("steps_delivered")
                || reply.at("/error/field").asString("").equals("on_missed_trigger")) {
            sequences.computeIfAbsent(id, _ -> new Sequence()).reply = ((ObjectNode) reply).retain("status", "error");
        } else if (reply.has("lit_ms")) {
            // A single stimulus is played anew, and a journal may have very many.
            sequences.remove(id);
        }
        playing = reply.has("lit_ms") ? null : playing;
    }

    /** The commands' numbers. */
    Set<Long> refused() {
        return refused;
    }

    /** The result is empty for a command that never got as far as playing. */
    Optional<Hindsight.Played> played(String id) {
        return Optional.ofNullable(sequences.get(id))
                .map(found -> new Hindsight.Played(found.plans, found.outcomes, found.reply, found.followed));
    }

    /** A turn is dated by its start, but the board plays on until the cut, so a turn with a halt is replayed after the last light. */
    long timeOf(long turnNanos) {
        return cuts.getOrDefault(turnNanos, turnNanos);
    }
}
