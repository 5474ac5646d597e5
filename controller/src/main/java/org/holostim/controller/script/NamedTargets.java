package org.holostim.controller.script;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.targets.Import;
import org.holostim.controller.targets.TargetsFile;
import org.holostim.drivers.rig.Imaging;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Puts a file's targets where a script names the file, so that the controller gets them as any client would send them. */
final class NamedTargets {
    /** What a script may grow to, since one short line can name ten thousand. */
    private static final int MAX_TARGETS_IN_ALL = 1_000_000;

    private final Path script;
    private final Optional<Imaging> calibrated;
    private final Consumer<String> notes;
    private final Map<JsonNode, ArrayNode> known = new HashMap<>();
    private long count;

    NamedTargets(Path script, Optional<Imaging> calibrated, Consumer<String> notes) {
        this.script = script;
        this.calibrated = calibrated;
        this.notes = notes;
    }

    /** In a command and in its steps. */
    void expand(ObjectNode owner, String path) {
        JsonNode named = owner.path("targets").isString()
                ? Json.object().set("file", owner.get("targets"))
                : owner.path("targets");
        if (named.has("file")) {
            ArrayNode targets = known.computeIfAbsent(named, _ -> read(new Fields(named, path + "targets")));
            count += targets.size();
            if (count > MAX_TARGETS_IN_ALL) {
                throw new BadField(
                        path + "targets",
                        "brings the targets from files to more than the limit of " + MAX_TARGETS_IN_ALL);
            }
            owner.set("targets", targets);
        }
        for (int n = 0; path.isEmpty() && n < owner.path("steps").size(); n++) {
            if (owner.get("steps").path(n) instanceof ObjectNode step) {
                expand(step, "steps[" + n + "].");
            }
        }
    }

    private ArrayNode read(Fields named) {
        named.only(Stream.concat(Stream.of("file"), Import.KEYS.stream()).toList());
        Import settings = Import.of(named, calibrated).besideScript(script);
        try {
            List<TargetsFile.Entry> entries =
                    TargetsFile.read(script.resolveSibling(named.text("file")), settings, notes);
            TargetsFile.doubt(entries, Optional.empty(), notes);
            return Commands.targets(
                    entries.stream().map(TargetsFile.Entry::target).toList());
        } catch (Problem | InvalidPathException e) {
            // Here the flags are keys beside "file".
            throw new BadField(
                    named.pathOf("file"),
                    "cannot be used: "
                            + Pattern.compile("--(?!rig)([a-z-]+)")
                                    .matcher(String.valueOf(e.getMessage()))
                                    .replaceAll(flag -> flag.group(1).replace('-', '_')));
        }
    }
}
