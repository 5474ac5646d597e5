package org.holostim.controller.protocol;

/** Thrown while a command is checked or planned, and so before anything has changed. */
public final class Refusal extends RuntimeException {
    private final Reason reason;

    public Refusal(Reason reason) {
        super(reason.message(), null, false, false);
        this.reason = reason;
    }

    public Refusal(Code code, String message) {
        this(new Reason(code, message));
    }

    public Reason reason() {
        return reason;
    }
}
