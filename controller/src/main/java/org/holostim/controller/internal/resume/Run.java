package org.holostim.controller.internal.resume;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.zip.CRC32;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.script.Script;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** One run of a script. It tells of each trial as it ends, and keeps the progress of a script that may be resumed. */
public final class Run {
    /** Says what to do if an earlier run was interrupted. */
    public enum Start {
        PLAIN,
        RESUME,
        RESTART
    }

    /** This sends a script's commands and keeps its lease. */
    public interface Sender {
        JsonNode call(Script.Send command) throws InterruptedException;

        void pause(double millis) throws InterruptedException;
    }

    private record Playing(Part part, String id, int firstStep) {}

    private final List<Script.Action> script;
    private final NavigableMap<Integer, Part> parts;
    private final Optional<ProgressFile> progress;
    private final Consumer<String> notes;
    private final boolean resumes;
    private final int trials;
    private volatile @Nullable Playing playing;

    /** A script is tracked if it labels its steps, as a designed one does, or if that is asked for. */
    public Run(Path file, List<Script.Action> script, Start start, Consumer<String> notes) {
        this.script = script;
        this.notes = notes;
        parts = Part.of(script);
        trials = parts.values().stream().mapToInt(Part::trials).sum();
        boolean tracked = start != Start.PLAIN
                || Files.exists(ProgressFile.beside(file))
                || parts.values().stream().anyMatch(Part::hasLabels);
        progress = tracked ? Optional.of(new ProgressFile(file, fingerprint())) : Optional.empty();
        resumes = progress.isPresent() && open(progress.get(), start);
    }

    private String fingerprint() {
        var crc = new CRC32();
        parts.forEach((action, part) -> crc.update((action + part.from(0, "").payload()).getBytes(UTF_8)));
        return Long.toHexString(crc.getValue());
    }

    /** Returns whether this goes on from an earlier run. */
    private boolean open(ProgressFile file, Start start) {
        if (start != Start.RESTART && Files.exists(file.path())) {
            boolean same = file.load();
            if (start == Start.RESUME && !same) {
                throw new Problem(
                        "the script has changed since it was interrupted, so it cannot be resumed; --restart begins again");
            }
            if (start == Start.RESUME) {
                return true;
            }
            if (same && file.hasBegun() && !file.isFinished()) {
                throw new Problem(
                        "an earlier run of this script was interrupted; --resume goes on at its next trial, and --restart begins again");
            }
        } else if (start == Start.RESUME) {
            notes.accept("there is no " + file.path() + ", so this run begins at the first trial");
        }
        file.begin();
        return false;
    }

    /** Returns what wants the rig's events, if there are trials to tell of. */
    public Optional<Consumer<JsonNode>> listener() {
        return progress.map(_ -> this::heard);
    }

    /** Takes any event of the rig's, on any thread. */
    private void heard(JsonNode event) {
        Playing now = playing;
        if (now != null
                && event.path("event").asString("").equals("stimulus")
                && now.part().trials() > 0
                && event.path("id").asString("").equals(now.id())) {
            int step = now.part().steps() == 1
                    ? 0
                    : now.firstStep() + event.path("step").asInt(0);
            notes.accept("trial %d of %d%s%s%s"
                    .formatted(
                            now.part().trialsBefore() + step + 1,
                            trials,
                            event.has("label") ? ": " + event.path("label").asString("") : "",
                            event.has("sham") ? " (sham)" : "",
                            event.path("outcome").asString("").equals("cut") ? ", cut short" : ""));
        }
    }

    /** Returns whether every command was done. A tracked script ends at the first that is not, so that its order holds. */
    public boolean send(Sender sender, Consumer<JsonNode> replies) throws InterruptedException {
        if (progress.flatMap(ProgressFile::pending).isPresent()) {
            settle(progress.get(), sender);
        }
        int first = parts.keySet().stream()
                .filter(action -> !isOver(action))
                .findFirst()
                .orElse(script.size());
        if (resumes) {
            notes.accept(
                    first == script.size()
                            ? "every trial has been delivered or passed over"
                            : "going on at trial %d of %d"
                                    .formatted(
                                            Math.min(trials, part(first).trialsBefore() + nextStep(first) + 1),
                                            trials));
            if (first == script.size()) {
                progress.ifPresent(ProgressFile::finish);
                return true;
            }
        }
        boolean allDone = true;
        for (int action = 0; action < script.size() && (allDone || progress.isEmpty()); action++) {
            if (script.get(action) instanceof Script.Wait wait && (!resumes || action > first)) {
                sender.pause(wait.millis());
            } else if (script.get(action) instanceof Script.Send command && !isOver(action)) {
                JsonNode reply = parts.containsKey(action)
                        ? play(action, sender)
                        : sender.call(resumes ? renamed(command) : command);
                replies.accept(reply);
                allDone &= Replies.isDone(reply);
            }
        }
        if (allDone) {
            progress.ifPresent(ProgressFile::finish);
        } else if (progress.isPresent()) {
            notes.accept("the script has stopped; --resume goes on at its next trial");
        }
        return allDone;
    }

    private Part part(int action) {
        return requireNonNull(parts.get(action));
    }

    private int nextStep(int action) {
        return progress.map(file -> file.nextStep(action)).orElse(0);
    }

    private boolean isOver(int action) {
        return parts.containsKey(action) && nextStep(action) >= part(action).steps();
    }

    /** An id that the script itself gives would only get its stored reply. */
    private static Script.Send renamed(Script.Send command) {
        return new Part(command, 1, 0, false).from(0, UUID.randomUUID().toString());
    }

    private JsonNode play(int action, Sender sender) throws InterruptedException {
        Part part = part(action);
        int firstStep = nextStep(action);
        Script.Send command = resumes ? part.from(firstStep, UUID.randomUUID().toString()) : part.command();
        progress.ifPresent(file -> file.sending(new ProgressFile.Pending(action, command.id(), firstStep)));
        playing = new Playing(part, command.id(), firstStep);
        JsonNode reply = sender.call(command);
        progress.ifPresent(file -> file.reached(action, firstStep + part.stepsGone(reply)));
        return reply;
    }

    /** Asks what became of the last command, by sending it again under its id. The stop first keeps that from giving light. */
    private void settle(ProgressFile file, Sender sender) throws InterruptedException {
        ProgressFile.Pending pending = file.pending().orElseThrow();
        Part part = part(pending.action());
        var _ = sender.call(new Script.Send(
                "stop-" + pending.id().hashCode(),
                "stop",
                Json.text(Commands.of("stop-" + pending.id().hashCode(), "stop"))));
        JsonNode reply = sender.call(part.from(pending.firstStep(), pending.id()));
        boolean known = reply.has("repeat");
        if (!known && part.trials() > 0) {
            notes.accept(
                    "the controller knows nothing of trials %d to %d, perhaps since it has another journal; they may have been delivered, and are passed over"
                            .formatted(
                                    part.trialsBefore() + pending.firstStep() + 1, part.trialsBefore() + part.steps()));
        }
        file.reached(pending.action(), known ? pending.firstStep() + part.stepsGone(reply) : part.steps());
    }
}
