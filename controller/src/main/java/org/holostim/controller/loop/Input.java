package org.holostim.controller.loop;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Optional;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Request;
import org.holostim.controller.scan.Cycle;

/** Something that happens to the controller. Each is journalled before it is acted on. */
public sealed interface Input {
    /**
     * A message on the command topic.
     *
     * @param payload empty if it was turned away unread
     * @param overtaken whether a halt arrived after it and was handled first
     */
    record Message(Optional<byte[]> payload, Request request, boolean retained, boolean overtaken) implements Input {
        public static Message of(String json) {
            byte[] payload = json.getBytes(UTF_8);
            return new Message(Optional.of(payload), Request.parse(payload), false, false);
        }
    }

    /** A reason to go dark. */
    record Halt(Reason reason) implements Input {}

    /** The solver has drawn the frame that it was asked for. */
    record Solved(Solution solution) implements Input {}

    /** A scan's path has been planned; empty if there is none. */
    record Routed(Optional<Cycle> cycle) implements Input {}

    /**
     * The solver gave no frame.
     *
     * @param recovered whether its device failed, and it now runs on the CPU
     */
    record SolveFailed(String message, boolean recovered) implements Input {
        public SolveFailed(String message) {
            this(message, false);
        }
    }

    /** The journal is on the disk, as far as it was written when this was asked for. */
    record Secured() implements Input {}
}
