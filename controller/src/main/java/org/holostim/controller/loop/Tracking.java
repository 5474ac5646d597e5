package org.holostim.controller.loop;

import java.util.Optional;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Refusal;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.Pose;

/** Where a client last said that the tissue is, and until when that holds. */
final class Tracking {
    /** What one transform said. */
    record Sighting(Pose pose, long staleNanos) {}

    private static final Sighting AT_REST = new Sighting(Pose.AT_REST, Nanos.NEVER);

    private Sighting latest = AT_REST;
    private Optional<String> owner = Optional.empty();

    void set(Command.Transform transform, Optional<String> client, long nowNanos) {
        owner = client;
        latest = new Sighting(
                transform.pose(),
                transform.validMs().isPresent()
                        ? nowNanos + Nanos.ofMillis(transform.validMs().getAsDouble())
                        : Nanos.NEVER);
    }

    /** A client that has left must not move the next one's targets. */
    void keepOnlyOf(Optional<String> client) {
        latest = client.equals(owner) ? latest : AT_REST;
    }

    Sighting latest() {
        return latest;
    }

    Pose pose() {
        return latest.pose();
    }

    /** For a command that is to give light. Throws a {@link Refusal} if the client has stopped following the tissue. */
    Sighting fresh(long nowNanos) {
        if (nowNanos >= latest.staleNanos()) {
            throw new Refusal(
                    Code.EXPIRED,
                    "the last transform's valid_ms ran out "
                            + Json.plain(Nanos.toMillis(nowNanos - latest.staleNanos())) + " ms ago; send a new one");
        }
        return latest;
    }
}
