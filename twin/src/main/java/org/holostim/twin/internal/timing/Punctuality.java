package org.holostim.twin.internal.timing;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import tools.jackson.databind.JsonNode;

/** Holds the steps of a sequence to their times, by the light itself and by what the controller has admitted. */
public final class Punctuality {
    /** A real board's clock and the computer's part by less than this share. */
    private static final double DRIFT = 2e-4;

    private final double toleranceMs;
    private String commandId = "";
    private double zeroMs;

    public Punctuality(double toleranceMs) {
        this.toleranceMs = toleranceMs;
    }

    /** The first step's light sets the schedule's zero. */
    public List<String> faults(JsonNode plan, JsonNode stimulus, double onsetMs) {
        if (plan.path("step").asInt() == 0) {
            commandId = plan.path("id").asString();
            zeroMs = onsetMs - plan.path("at_ms").asDouble(0);
        }
        boolean timed = plan.has("at_ms") && plan.path("id").asString().equals(commandId);
        double seenMs =
                timed ? onsetMs - zeroMs - (1 + DRIFT) * plan.get("at_ms").asDouble() : 0;
        return faults(stimulus, Math.max(seenMs, stimulus.path("late_ms").asDouble(0)), toleranceMs);
    }

    /** What a reply admits that no stimulus may show, since a missed trigger need not be followed by one. */
    public static Optional<String> fault(JsonNode reply) {
        long missed = reply.path("missed_triggers").asLong(0);
        boolean late = reply.at("/error/code").asString("").equals(Code.LATE.spelling());
        String command = "command " + Json.quoted(reply.path("id").asString(""));
        return missed > 0
                ? Optional.of(command + " missed " + missed + " trigger(s)")
                : Optional.of(command + " failed as late").filter(_ -> late);
    }

    /** What a stimulus record admits, and its lateness if that is too great, in words. */
    public static List<String> faults(JsonNode stimulus, double lateMs, double toleranceMs) {
        List<String> faults = new ArrayList<>();
        if (lateMs > toleranceMs) {
            faults.add("it began " + Json.plain(lateMs) + " ms late, and tolerances.late_ms is "
                    + Json.plain(toleranceMs));
        }
        if (stimulus.has("missed_triggers")) {
            faults.add(stimulus.get("missed_triggers").asLong() + " trigger(s) were missed before it");
        }
        if (stimulus.has("frame_in_doubt")) {
            faults.add("the SLM did not confirm its frame, so its light may have gone elsewhere");
        }
        return faults;
    }
}
