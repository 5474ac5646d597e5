package org.holostim.controller.loop;

import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Reason;

/** Thrown by any part of the run loop to make all of it go dark. */
final class Trip extends RuntimeException {
    final Reason reason;

    Trip(Code code, String message) {
        this(new Reason(code, message));
    }

    Trip(Reason reason) {
        super(reason.message(), null, false, false);
        this.reason = reason;
    }
}
