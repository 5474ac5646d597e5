package org.holostim.twin.check;

import java.util.List;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Json;
import tools.jackson.databind.JsonNode;

/** Receives what a replay finds, as it finds it. */
public interface Findings {
    /** What the controller believed in the following stimuli, and the rig that they ran on. */
    default void session(RigFile belief, RigFile world) {}

    default void stimulus(StimulusCheck check) {}

    /** Takes the records of a step, just before {@link #stimulus} or {@link #sham} hears of it. */
    default void played(JsonNode plan, JsonNode stimulus) {}

    /** Takes a catch trial whose sample stayed dark, with what was wrong with its time. */
    default void sham(JsonNode plan, JsonNode stimulus, List<String> faults) {
        faults.forEach(fault -> failure("the sham step %d of command %s failed: %s"
                .formatted(
                        plan.path("step").asInt(), Json.quoted(plan.path("id").asString()), fault)));
    }

    /** The reply to a command that was refused or failed. */
    default void notDone(JsonNode reply) {}

    /** Something that fails the replay, apart from a target. */
    default void failure(String what) {}

    /** Something that the reader should know. */
    default void note(String what) {}

    /** Where the replay did something other than the journal says. If that leaves light unchecked, it {@code fails}. */
    default void departure(String what, boolean fails) {}

    /** The share of the source that is done. An exception from here ends the replay. */
    default void progress(double share) {}
}
