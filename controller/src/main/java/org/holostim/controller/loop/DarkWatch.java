package org.holostim.controller.loop;

import java.util.Optional;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.safety.LightSwitch;
import org.holostim.drivers.clock.Nanos;

/** Knows whether the light is really off, and keeps trying to cut it for as long as a cut has failed. */
final class DarkWatch {
    /** A blade that takes longer than this to close, beyond the time that it takes to open, is stuck. */
    static final long BLADE_NANOS = 200_000_000;

    private static final long RETRY_NANOS = 50_000_000;
    private static final long POLL_NANOS = 1_000_000;

    private final LightSwitch light;
    private final long patienceNanos;
    private boolean inUse;
    private long openSinceNanos = Nanos.NEVER;
    private long retryNanos;
    private long nowNanos;

    DarkWatch(Parts parts) {
        light = parts.lightSwitch();
        patienceNanos = BLADE_NANOS + Nanos.ofMillis(parts.setup().rig().laser().shutterOpenMs());
    }

    /** @param shutterInUse whether a job has ordered the shutter to be open */
    void look(boolean shutterInUse, long turnNanos) {
        inUse = shutterInUse;
        nowNanos = turnNanos;
        openSinceNanos = !inUse && light.mayStandOpen() ? Math.min(openSinceNanos, nowNanos) : Nanos.NEVER;
        if (!inUse && (light.isStuck() || isBladeStuck()) && nowNanos >= retryNanos) {
            retryNanos = nowNanos + RETRY_NANOS;
            var _ = light.dark();
        }
    }

    boolean mayBeLit() {
        return inUse || light.isStuck() || openSinceNanos != Nanos.NEVER;
    }

    private boolean isBladeStuck() {
        return openSinceNanos != Nanos.NEVER && nowNanos - openSinceNanos > patienceNanos;
    }

    Optional<Reason> trouble() {
        return isBladeStuck()
                ? Optional.of(new Reason(
                        Code.DEVICE, "the shutter was told to close, but its own switch does not say that it has"))
                : Optional.empty();
    }

    long wakeNanos() {
        if (inUse || !mayBeLit()) {
            return Nanos.NEVER;
        }
        return light.isStuck() || isBladeStuck() ? Math.max(retryNanos, nowNanos + POLL_NANOS) : nowNanos + POLL_NANOS;
    }
}
