package org.holostim.controller.loop;

import java.util.OptionalDouble;
import org.holostim.controller.internal.timing.TriggerPace;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.Pose;

/** The pose that a command was planned for, and for how long the client's transforms vouch for it. */
final class Aim {
    /** A newer transform that would move no target by more than this, a seventh of a soma, confirms the one in use. */
    private static final double NEAR_UM = 2;

    /** The light is cut this long before an onset that nothing vouches for, since the board would begin it by itself. */
    private static final long GUARD_NANOS = 5_000_000;

    private final Parts parts;
    private final Pose pose;
    private final OptionalDouble followUm;
    private final double radiusUm;
    private long staleNanos;

    /** This runs on a planning thread. */
    Aim(Tracking.Sighting sighting, Command.Light command, Parts parts) {
        this.parts = parts;
        pose = sighting.pose();
        staleNanos = sighting.staleNanos();
        followUm = TriggerPace.of(command).pacing().followUm();
        radiusUm = command.steps().stream()
                .flatMap(step -> step.foci().targets().stream())
                .flatMap(target -> target.corners().stream())
                .mapToDouble(at -> Math.hypot(at.xUm(), at.yUm()))
                .max()
                .orElse(0);
    }

    Pose pose() {
        return pose;
    }

    boolean follows() {
        return followUm.isPresent();
    }

    /** Whether the latest transform leaves every target close to where this pose puts it. */
    boolean isNearLatest(Pose used) {
        Pose latest = parts.tracking().pose();
        var apart = new Pose(
                latest.shiftXUm() - used.shiftXUm(),
                latest.shiftYUm() - used.shiftYUm(),
                latest.shiftZUm() - used.shiftZUm(),
                0);
        return apart.shiftUm() + radiusUm * Math.toRadians(Math.abs(latest.rotationDeg() - used.rotationDeg()))
                <= followUm.orElse(NEAR_UM);
    }

    private long staleNanos() {
        long latestNanos = parts.tracking().latest().staleNanos();
        if (follows()) {
            return latestNanos;
        }
        staleNanos = staleNanos != Nanos.NEVER && isNearLatest(pose) ? Math.max(staleNanos, latestNanos) : staleNanos;
        return staleNanos;
    }

    /** Throws a {@link Refusal} for a command whose first light could not come in time. Up to journal format 2, none was refused. */
    void requireFreshFor(long soonestNanos) {
        if (soonestNanos >= staleNanos() && !parts.hindsight().isStepByStep()) {
            throw new Refusal(expiry("before its light could begin"));
        }
    }

    /**
     * Takes the next onset, and returns when to ask again. A replay does not ask, since its journal has any halt that came of this.
     *
     * @throws Trip if that onset is near, and would come after the pose has run out
     */
    long guard(long onsetNanos) {
        if (onsetNanos == Nanos.NEVER
                || onsetNanos < staleNanos()
                || parts.hindsight().isReplay()) {
            return Nanos.NEVER;
        }
        if (parts.clock().nowNanos() >= onsetNanos - GUARD_NANOS) {
            throw new Trip(expiry("before its next pulse"));
        }
        return onsetNanos - GUARD_NANOS;
    }

    /** Takes an onset that has come. The board may have begun it while this thread stood still, and that must not pass as done. */
    void requireWasFresh(long onsetNanos) {
        if (onsetNanos != Nanos.NEVER
                && onsetNanos >= staleNanos()
                && !parts.hindsight().isReplay()) {
            throw new Trip(expiry("before its latest pulse, which the computer was too late to prevent"));
        }
    }

    /** Does as {@link #guard} does, for light that a trigger may start at any moment. */
    long guardAnyTime() {
        return guard(staleNanos());
    }

    private Reason expiry(String when) {
        return new Reason(
                Code.EXPIRED,
                "the valid_ms of this command's transform ran out " + when
                        + (follows() || isNearLatest(pose)
                                ? ", and no newer one came"
                                : ", and a newer one has moved the tissue"));
    }
}
