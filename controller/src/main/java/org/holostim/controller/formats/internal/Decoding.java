package org.holostim.controller.formats.internal;

import java.util.Objects;
import java.util.concurrent.Callable;
import org.holostim.controller.problem.Problem;

/** Runs a library's decoder, which may throw anything at a damaged file. */
public final class Decoding {
    /** A refusal in our own words, which passes through any library that wraps it. */
    public static final class Refused extends IllegalArgumentException {
        public Refused(String message) {
            super(message);
        }

        private Refused(String message, Throwable cause) {
            super(message, cause);
        }
    }

    private static final int MAX_REASON_LENGTH = 160;

    private Decoding() {}

    /** Anything that it throws, but a refusal or a {@link Problem}, becomes the complaint with the library's reason. */
    public static <T> T guarded(String complaint, Callable<T> work) {
        try {
            return work.call();
        } catch (Exception | VirtualMachineError e) {
            String reason = e.getClass().getSimpleName();
            for (Throwable cause = e; cause != null; cause = cause.getCause()) {
                if (cause instanceof Refused || cause instanceof Problem) {
                    throw (RuntimeException) cause;
                }
                reason = cause instanceof OutOfMemoryError
                        ? "it needs more memory than there is"
                        : Objects.requireNonNullElse(cause.getMessage(), reason);
            }
            reason = reason.replaceAll("\\s+", " ");
            throw new Refused(
                    complaint + " (" + reason.substring(0, Math.min(reason.length(), MAX_REASON_LENGTH)) + ")", e);
        }
    }
}
