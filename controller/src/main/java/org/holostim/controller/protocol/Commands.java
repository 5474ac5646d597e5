package org.holostim.controller.protocol;

import java.util.List;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Builds commands, as a client would. */
public final class Commands {
    private Commands() {}

    public static ObjectNode of(String id, String type) {
        return Json.object().put("id", id).put("type", type);
    }

    public static ObjectNode arm(String id, double leaseMs) {
        return of(id, "arm").put("lease_ms", leaseMs);
    }

    public static ObjectNode prepare(String id, List<Target> targets) {
        return of(id, "prepare").set("targets", targets(targets));
    }

    public static ObjectNode stimulate(String id, List<Target> targets, double durationMs) {
        return of(id, "stimulate").setAll(step(targets, durationMs));
    }

    public static ObjectNode sequence(String id, List<ObjectNode> steps) {
        ObjectNode command = of(id, "sequence");
        command.putArray("steps").addAll(steps);
        return command;
    }

    public static ObjectNode step(List<Target> targets, double durationMs) {
        return Json.object().put("duration_ms", durationMs).set("targets", targets(targets));
    }

    public static ArrayNode targets(List<Target> targets) {
        ArrayNode list = Json.MAPPER.createArrayNode();
        for (Target target : targets) {
            ObjectNode entry = list.addObject()
                    .put("x_um", target.at().xUm())
                    .put("y_um", target.at().yUm())
                    .put("z_um", target.at().zUm())
                    .put("power_mw", target.powerMw());
            if (!target.label().isEmpty()) {
                entry.put("label", target.label());
            }
        }
        return list;
    }
}
