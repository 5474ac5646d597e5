package org.holostim.controller.loop;

import java.util.Optional;
import java.util.OptionalLong;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Request;
import org.holostim.drivers.clock.Nanos;
import org.jspecify.annotations.Nullable;

/** Whether light is allowed: the lease, the interlock and any latched fault. */
final class Permit {
    private boolean armed;
    private Optional<String> owner = Optional.empty();
    private long leaseNanos;
    private long lapseNanos = Nanos.NEVER;
    private OptionalLong undraftedNanos = OptionalLong.empty();
    private boolean interlockClosed = true;
    private @Nullable Reason fault;
    private @Nullable Reason lastHalt;

    boolean isArmed() {
        return armed;
    }

    Optional<Reason> fault() {
        return Optional.ofNullable(fault);
    }

    /** Why the rig last went dark, until it is armed or reset. */
    Optional<Reason> reason() {
        return fault().or(() -> Optional.ofNullable(lastHalt));
    }

    boolean isInterlockClosed() {
        return interlockClosed;
    }

    void setInterlockClosed(boolean closed) {
        interlockClosed = closed;
    }

    long lapseNanos() {
        return undraftedNanos.isPresent() ? Math.max(lapseNanos, undraftedNanos.getAsLong() + leaseNanos) : lapseNanos;
    }

    /** A command holds the lease from its arrival while it is drafted, and renews it only if that ends well. */
    void holdFor(OptionalLong arrivedNanos) {
        undraftedNanos = arrivedNanos;
    }

    /** The client that armed the rig, if it named itself. */
    Optional<String> owner() {
        return owner;
    }

    boolean isOwner(Request request) {
        return owner.isEmpty() || owner.equals(request.owner());
    }

    /** Anyone may stop the rig, and a reset does nothing to one that is armed. */
    void requireOwner(Request request) {
        Command command = request.command();
        if (!isOwner(request)
                && !request.goesDark()
                && !(command instanceof Command.Reset || command instanceof Command.Invalid)) {
            throw new Refusal(Reason.inField(
                    Code.NOT_OWNER,
                    "owner",
                    "must be " + Json.quoted(owner.orElseThrow())
                            + " for as long as that client has the rig armed; anyone may stop it"));
        }
    }

    void arm(double leaseMs, Optional<String> client, long now) {
        requireNoFault();
        requireInterlock();
        owner = client;
        armed = true;
        lastHalt = null;
        leaseNanos = Nanos.ofMillis(leaseMs);
        lapseNanos = now + leaseNanos;
    }

    void renew(long fromNanos) {
        lapseNanos = Math.max(lapseNanos, fromNanos + leaseNanos);
    }

    /** Lets a sequence finish while no client can renew the lease. */
    void suspendLease() {
        lapseNanos = Nanos.NEVER;
    }

    /** The first fault stands, since later ones tend to follow from it. */
    void revoke(Reason reason) {
        armed = false;
        owner = Optional.empty();
        lapseNanos = Nanos.NEVER;
        lastHalt = reason;
        if (fault == null && reason.code().latches()) {
            fault = reason;
        }
    }

    void clearFault() {
        fault = null;
        lastHalt = null;
    }

    /** @throws Trip if the lease or the interlock no longer allows light */
    void check(long now) {
        if (armed && !interlockClosed) {
            throw new Trip(Code.INTERLOCK, "the interlock opened");
        }
        if (now >= lapseNanos()) {
            throw new Trip(
                    Code.LEASE_LAPSED,
                    "no command renewed the lease within " + Json.plain(Nanos.toMillis(leaseNanos)) + " ms");
        }
    }

    void requireNoFault() {
        if (fault != null) {
            throw new Refusal(Code.FAULT, "the rig is in a fault until it is reset: " + fault.message());
        }
    }

    void requireInterlock() {
        if (!interlockClosed) {
            throw new Refusal(Code.INTERLOCK, "the interlock is open");
        }
    }

    void requireArmed() {
        requireNoFault();
        if (!armed) {
            throw new Refusal(
                    Code.NOT_ARMED,
                    "the rig is not armed" + (lastHalt == null ? "; send arm first" : ": " + lastHalt.message()));
        }
    }
}
