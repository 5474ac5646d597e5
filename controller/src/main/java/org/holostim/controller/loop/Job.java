package org.holostim.controller.loop;

import java.util.Optional;
import org.holostim.controller.protocol.Reason;
import tools.jackson.databind.node.ObjectNode;

/** A command that takes time. Jobs run one after another, in the order in which they came. */
sealed interface Job permits PrepareJob, LightJob {
    Ticket ticket();

    /** Does all that can be done now, and returns the reply once there is one. May throw a Refusal or a Trip. */
    Optional<ObjectNode> advance();

    /** When it next needs {@link #advance} even if no input comes. */
    long wakeNanos();

    /** Accounts for what was delivered, once the light is off, and returns the reply. */
    ObjectNode abandon(Reason reason);
}
