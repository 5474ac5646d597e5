package org.holostim.controller.internal.resume;

import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.holostim.controller.json.Json;
import org.holostim.controller.script.Script;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A command of a script that must not act twice. Each step of a sequence is a trial, and so is a whole {@code stimulate} or
 * {@code spikes}.
 *
 * @param steps 1 for all but a sequence
 * @param trialsBefore in the whole script
 */
record Part(Script.Send command, int steps, int trialsBefore, boolean hasLabels) {
    private static final Set<String> TRIALS = Set.of("stimulate", "sequence", "spikes");
    private static final Set<String> OTHERS = Set.of("scan", "zero_frames");

    /** Returns them by their place in the script. */
    static NavigableMap<Integer, Part> of(List<Script.Action> script) {
        NavigableMap<Integer, Part> parts = new TreeMap<>();
        int trials = 0;
        for (int action = 0; action < script.size(); action++) {
            if (script.get(action) instanceof Script.Send send
                    && (TRIALS.contains(send.type()) || OTHERS.contains(send.type()))) {
                JsonNode command = Json.AS_TYPED.readTree(send.payload());
                var part = new Part(
                        send,
                        Math.max(1, command.path("steps").size()),
                        trials,
                        command.has("label")
                                || command.path("steps").valueStream().anyMatch(step -> step.has("label")));
                parts.put(action, part);
                trials += part.trials();
            }
        }
        return parts;
    }

    int trials() {
        return TRIALS.contains(command.type()) ? steps : 0;
    }

    /** Returns the command under another id and from one step on, whose time then counts as 0. */
    Script.Send from(int firstStep, String id) {
        ObjectNode rest = ((ObjectNode) Json.AS_TYPED.readTree(command.payload())).put("id", id);
        if (firstStep > 0) {
            List<JsonNode> left =
                    rest.get("steps").valueStream().skip(firstStep).toList();
            double zeroMs = left.getFirst().path("at_ms").asDouble(0);
            left.stream()
                    .filter(step -> step.has("at_ms"))
                    .forEach(step ->
                            ((ObjectNode) step).put("at_ms", step.get("at_ms").asDouble(0) - zeroMs));
            rest.putArray("steps").addAll(left);
        }
        return new Script.Send(id, command.type(), Json.text(rest));
    }

    /** Counts from the first step that was sent. Where a reply does not say how far it got, all of it may have come. */
    int stepsGone(JsonNode reply) {
        return switch (reply.path("status").asString("")) {
            case "refused" -> 0;
            case "failed" -> Math.min(steps, reply.path("next_step").asInt(steps));
            default -> steps;
        };
    }
}
