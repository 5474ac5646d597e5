package org.holostim.controller.loop;

import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Refusal;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.Pose;

/** Where a client last said that the tissue is, and until when that holds. */
final class Tracking {
    private Pose pose = Pose.AT_REST;
    private long staleNanos = Nanos.NEVER;

    void set(Command.Transform transform, long nowNanos) {
        pose = transform.pose();
        staleNanos = transform.validMs().isPresent()
                ? nowNanos + Nanos.ofMillis(transform.validMs().getAsDouble())
                : Nanos.NEVER;
    }

    Pose pose() {
        return pose;
    }

    /** For a command that is to give light. Throws a {@link Refusal} if the client has stopped following the tissue. */
    Pose freshPose(long nowNanos) {
        if (nowNanos >= staleNanos) {
            throw new Refusal(
                    Code.EXPIRED,
                    "the last transform's valid_ms ran out " + Json.plain(Nanos.toMillis(nowNanos - staleNanos))
                            + " ms ago; send a new one");
        }
        return pose;
    }
}
