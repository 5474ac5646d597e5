package org.holostim.controller.protocol;

import java.util.Locale;

/** The {@code error.code} of a reply, and the reason that status and events give for going dark. */
public enum Code {
    MALFORMED,
    TOO_LARGE,
    UNSUPPORTED,
    NOT_ARMED,
    LIMIT,
    OUT_OF_RANGE,
    EXPIRED,
    RETAINED,
    BUSY,
    DUPLICATE_ID,
    FAULT,
    INTERRUPTED,
    STOPPED,
    DISARMED,
    LEASE_LAPSED,
    LINK_LOST,
    TRIGGER_TIMEOUT,
    SHUTDOWN,
    INTERLOCK,
    DEVICE,
    WATCHDOG,
    SOLVER,
    JOURNAL,
    TAKEOVER,
    INTERNAL,
    LATE,
    MISSED_TRIGGER,
    REPLACED,
    NOT_OWNER,
    DISK_FULL;

    public String spelling() {
        return name().toLowerCase(Locale.ROOT);
    }

    public static Code parse(String spelling) {
        return valueOf(spelling.toUpperCase(Locale.ROOT));
    }

    /** Whether going dark for this reason is a fault, which holds until {@code reset}. */
    public boolean latches() {
        return switch (this) {
            case INTERLOCK, DEVICE, WATCHDOG, SOLVER, JOURNAL, TAKEOVER, INTERNAL -> true;
            default -> false;
        };
    }
}
