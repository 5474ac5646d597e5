package org.holostim.controller.loop;

import tools.jackson.databind.node.ObjectNode;

/** Takes a command's cleared steps through the devices. */
sealed interface Playout permits StepByStep, TimedSequence, TriggeredSequence, RecordedSequence {
    /** Does all that can be done now, and returns true once every step has been played and recorded. May throw a {@link Trip}. */
    boolean advance();

    /** When it next needs {@link #advance} even if no input comes. */
    long wakeNanos();

    /** It counts as open in the gaps of a train too, for which it closes. */
    boolean isShutterOpen();

    /** Records what was delivered, once the light is off. */
    void abandon();

    /** Adds what only this kind of playout knows. */
    default void describe(ObjectNode reply) {}
}
