package org.holostim.controller.loop;

import java.time.Instant;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Request;

/** The checks that any command must pass, whatever it asks. Each throws a {@link Refusal}. */
final class Admission {

    private Admission() {}

    /** An order to go dark is obeyed however it came. */
    static void requireTimely(Input.Message message, Instant now) {
        if (message.request().goesDark()) {
            return;
        }
        if (message.retained()) {
            throw new Refusal(
                    Code.RETAINED,
                    "a retained command would run again at every start; publish it without the retain flag");
        }
        if (message.overtaken() && !(message.request().command() instanceof Command.Invalid)) {
            throw new Refusal(Code.STOPPED, "the rig was stopped after this command was sent");
        }
        requireFresh(message.request(), now);
    }

    static void requireFresh(Request request, Instant now) {
        Instant expiresAt = request.expiresAt().orElse(Instant.MAX);
        if (!now.isBefore(expiresAt)) {
            throw new Refusal(Reason.inField(Code.EXPIRED, "expires_at", "is " + expiresAt + ", and it is now " + now));
        }
    }
}
