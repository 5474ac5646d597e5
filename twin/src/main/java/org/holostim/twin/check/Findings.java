package org.holostim.twin.check;

import org.holostim.controller.files.RigFile;
import tools.jackson.databind.JsonNode;

/** Receives what a replay finds, as it finds it. */
public interface Findings {
    /** What the controller believed in the following stimuli, and the rig that they ran on. */
    default void session(RigFile belief, RigFile world) {}

    default void stimulus(StimulusCheck check) {}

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
