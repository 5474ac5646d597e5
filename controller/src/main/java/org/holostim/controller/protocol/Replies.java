package org.holostim.controller.protocol;

import java.util.Locale;
import org.holostim.controller.hologram.Algorithm;
import org.holostim.controller.hologram.Hologram;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.internal.device.Projectors;
import org.holostim.controller.json.Json;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Builds replies, and the figures that they share with the command line. */
public final class Replies {
    private Replies() {}

    public static ObjectNode done(@Nullable String id) {
        return Json.object().put("id", id).put("status", "done");
    }

    public static ObjectNode refused(@Nullable String id, Reason reason) {
        return Json.object().put("id", id).put("status", "refused").set("error", reason.toJson());
    }

    public static ObjectNode failed(@Nullable String id, Reason reason) {
        return Json.object().put("id", id).put("status", "failed").set("error", reason.toJson());
    }

    public static boolean isDone(JsonNode reply) {
        return reply.path("status").asString("").equals("done");
    }

    public static ObjectNode figures(Hologram hologram, Recipe recipe, String backend) {
        Hologram.Effort effort = hologram.effort();
        ObjectNode figures = Json.object()
                .put("efficiency", Json.rounded(hologram.quality().efficiency()))
                .put("uniformity", Json.rounded(hologram.quality().uniformity()))
                .put("variance", Json.rounded(hologram.quality().variance()))
                .put("solve_ms", Json.rounded(effort.solveMs()))
                .put(
                        "backend",
                        hologram.shapesSite().map(Projectors.Site::backend).orElse(backend))
                .put(
                        "algorithm",
                        (hologram.isOfShapes() && recipe.algorithm() == Algorithm.CS_WGS
                                        ? Algorithm.WGS
                                        : recipe.algorithm())
                                .spelling())
                .put("seed", recipe.seed())
                .put("compressed_passes", effort.compressedPasses())
                .put("full_passes", effort.fullPasses())
                .put("warm_start", effort.warmStart())
                .put("ending", effort.ending().name().toLowerCase(Locale.ROOT));
        hologram.shapesSite().flatMap(Projectors.Site::objection).ifPresent(why -> figures.put("backend_reason", why));
        return figures;
    }
}
