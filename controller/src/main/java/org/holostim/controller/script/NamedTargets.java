package org.holostim.controller.script;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.holostim.controller.internal.labels.Labels;
import org.holostim.controller.internal.labels.TargetsFiles;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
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
    private final IdentityHashMap<ArrayNode, Map<String, List<JsonNode>>> indexed = new IdentityHashMap<>();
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
            var fields = new Fields(named, path + "targets");
            ArrayNode all =
                    known.computeIfAbsent(((ObjectNode) named).deepCopy().without("labels"), _ -> read(fields));
            ArrayNode targets = fields.has("labels") ? picked(all, fields) : all;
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

    private ArrayNode picked(ArrayNode all, Fields named) {
        Map<String, List<JsonNode>> byLabel = indexed.computeIfAbsent(
                all,
                _ -> all.valueStream()
                        .collect(Collectors.groupingBy(
                                target -> target.path("label").asString(""))));
        ArrayNode picked = Json.MAPPER.createArrayNode();
        Labels.pick(named, "labels", byLabel).forEach(picked::add);
        return picked;
    }

    private ArrayNode read(Fields named) {
        return Commands.targets(TargetsFiles.read(named, script, calibrated, notes));
    }
}
