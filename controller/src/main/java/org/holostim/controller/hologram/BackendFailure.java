package org.holostim.controller.hologram;

/** A compute device is missing, or did not do what it was asked. */
public final class BackendFailure extends RuntimeException {
    public BackendFailure(String message) {
        super(message);
    }

    public BackendFailure(String message, Throwable cause) {
        super(message, cause);
    }
}
