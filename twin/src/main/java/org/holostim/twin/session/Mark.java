package org.holostim.twin.session;

import java.util.Arrays;
import java.util.Optional;
import org.holostim.controller.protocol.Code;
import org.holostim.twin.report.Summary;
import tools.jackson.databind.JsonNode;

/** Something on the timeline other than light. */
public record Mark(long nanos, Kind kind, String text) {
    /** A halt is the rig going dark without a fault, and a sham is a catch trial, which has no light to check. */
    public enum Kind {
        COMMAND,
        REFUSAL,
        HALT,
        FAULT,
        SHAM
    }

    static Mark sham(long nanos, String label) {
        return new Mark(nanos, Kind.SHAM, label.isEmpty() ? "(sham)" : label + " (sham)");
    }

    static Mark notDone(long nanos, JsonNode reply) {
        return new Mark(nanos, Kind.REFUSAL, Summary.describe(reply));
    }

    /** Empty for the ways in which every session ends. */
    static Optional<Mark> dark(long nanos, JsonNode reason) {
        String code = reason.path("code").asString("");
        boolean fault = Arrays.stream(Code.values())
                .anyMatch(known -> known.latches() && known.spelling().equals(code));
        return code.equals(Code.DISARMED.spelling()) || code.equals(Code.SHUTDOWN.spelling())
                ? Optional.empty()
                : Optional.of(new Mark(
                        nanos,
                        fault ? Kind.FAULT : Kind.HALT,
                        (fault ? "Fault (" : "Went dark (") + code + "): "
                                + reason.path("message").asString("")));
    }

    public boolean isProblem() {
        return kind != Kind.COMMAND && kind != Kind.SHAM;
    }
}
