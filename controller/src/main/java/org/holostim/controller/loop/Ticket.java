package org.holostim.controller.loop;

import static java.util.Objects.requireNonNull;

import org.holostim.controller.protocol.Request;

/**
 * A command that is owed a reply.
 *
 * @param number counts the session's commands, and ties the reply's record to the command's
 */
record Ticket(long number, Request request) {
    /** Only a command with an id gets as far as needing it. */
    String id() {
        return requireNonNull(request.id());
    }
}
