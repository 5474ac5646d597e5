package org.holostim.controller.loop;

import tools.jackson.databind.node.ObjectNode;

/** Gets the frames of a triggered sequence onto the SLM. */
sealed interface Frames permits FrameFeed, Pursuit {
    /** Does the work that comes before the first step, and returns whether that is over. */
    boolean start();

    /**
     * Returns whether the panel has the step's frame, or will show it at an edge.
     *
     * @param dark whether all earlier light has ended
     */
    boolean offer(int step, boolean dark);

    /** This is for the latest frame that has come. */
    long settledNanos();

    void drawAhead(int next);

    /** Adds when a step's frame came. Returns false if the panel may have shown another. */
    boolean describe(int step, ObjectNode timing);

    /** Tells the stage what the SLM is left with, once every step has been played. */
    void end();
}
