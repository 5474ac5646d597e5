package org.holostim.controller.internal.resume;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.holostim.controller.files.TextFile;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.node.ObjectNode;

/**
 * Remembers how far each command of a script has got, in a file beside it. A command's id is on the disk before it is sent,
 * so whatever ends the sender, the controller can be asked what became of it.
 */
final class ProgressFile {
    private static final int FORMAT = 1;
    private static final int MAX_MEGABYTES = 64;

    /** A command whose steps from {@code firstStep} on were sent under an id, and whose reply is not known. */
    record Pending(int action, String id, int firstStep) {}

    private final Path file;
    private final String fingerprint;
    private final Map<Integer, Integer> nextSteps = new HashMap<>();
    private Optional<Pending> pending = Optional.empty();
    private boolean finished;

    /** The fingerprint stands for all that the script sends. */
    ProgressFile(Path script, String fingerprint) {
        file = beside(script);
        this.fingerprint = fingerprint;
    }

    static Path beside(Path script) {
        return Path.of(script + ".progress");
    }

    Path path() {
        return file;
    }

    /** Reads what an earlier run left, and says whether that was of this very script. */
    boolean load() {
        String text = TextFile.read(file, MAX_MEGABYTES);
        // A line that was cut short was never followed by its command.
        List<String> lines =
                text.substring(0, text.lastIndexOf('\n') + 1).lines().toList();
        try {
            var header = new Fields(Json.MAPPER.readTree(lines.isEmpty() ? "{}" : lines.getFirst()), "");
            header.whole("format", FORMAT, FORMAT);
            lines.stream()
                    .skip(1)
                    .filter(line -> !line.isBlank())
                    .forEach(line -> take(new Fields(Json.MAPPER.readTree(line), "")));
            try (FileChannel whole = FileChannel.open(file, StandardOpenOption.WRITE)) {
                whole.truncate(whole.size()
                        - text.substring(text.lastIndexOf('\n') + 1).getBytes(UTF_8).length);
            }
            return header.text("script").equals(fingerprint);
        } catch (JacksonException | BadField e) {
            throw new Problem(
                    file + " is damaged, so it cannot say which trials were delivered; --restart begins again", e);
        } catch (IOException e) {
            throw Problem.with("cannot write " + file, e);
        }
    }

    private void take(Fields line) {
        finished = line.has("finished");
        if (line.has("id")) {
            pending = Optional.of(new Pending(line.integer("action"), line.text("id"), line.integer("first_step")));
        } else if (!finished) {
            nextSteps.put(line.integer("action"), line.integer("next_step"));
            pending = Optional.empty();
        }
    }

    void begin() {
        nextSteps.clear();
        pending = Optional.empty();
        finished = false;
        write(Json.object().put("format", FORMAT).put("script", fingerprint), StandardOpenOption.TRUNCATE_EXISTING);
    }

    int nextStep(int action) {
        return nextSteps.getOrDefault(action, 0);
    }

    Optional<Pending> pending() {
        return pending;
    }

    boolean isFinished() {
        return finished;
    }

    boolean hasBegun() {
        return pending.isPresent() || nextSteps.values().stream().anyMatch(step -> step > 0);
    }

    void sending(Pending command) {
        add(Json.object()
                .put("action", command.action())
                .put("id", command.id())
                .put("first_step", command.firstStep()));
    }

    void reached(int action, int nextStep) {
        add(Json.object().put("action", action).put("next_step", nextStep));
    }

    void finish() {
        add(Json.object().put("finished", true));
    }

    private void add(ObjectNode line) {
        write(line, StandardOpenOption.APPEND);
        take(new Fields(line, ""));
    }

    private void write(ObjectNode line, StandardOpenOption how) {
        try {
            Files.writeString(
                    file,
                    Json.text(line) + "\n",
                    StandardOpenOption.CREATE,
                    StandardOpenOption.WRITE,
                    how,
                    StandardOpenOption.DSYNC);
        } catch (IOException e) {
            throw Problem.with("cannot write " + file, e);
        }
    }
}
