package org.holostim.twin.check;

import org.holostim.controller.files.RigFile;
import tools.jackson.databind.JsonNode;

/** Receives what a replay finds, as it finds it. */
public interface Findings {
    /** The rig that the following stimuli ran on. */
    void session(RigFile world);

    void stimulus(StimulusCheck check);

    /** The reply to a command that was refused or failed. */
    void notDone(JsonNode reply);

    /** Something that fails the replay, apart from a target. */
    void failure(String what);

    /** Something that the reader should know. */
    void note(String what);
}
