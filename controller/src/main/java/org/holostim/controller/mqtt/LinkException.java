package org.holostim.controller.mqtt;

import org.jspecify.annotations.Nullable;

/** A connection could not be made, or has ended. */
final class LinkException extends Exception {
    private final boolean denied;

    /** @param denied whether the broker or its certificate was turned down, which waiting will not mend */
    LinkException(String message, boolean denied, @Nullable Throwable cause) {
        super(message, cause);
        this.denied = denied;
    }

    boolean isDenied() {
        return denied;
    }
}
