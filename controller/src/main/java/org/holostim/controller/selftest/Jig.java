package org.holostim.controller.selftest;

import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.holostim.controller.safety.LightSwitch;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.device.Probes;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.Rig;

/** What the checks work with. Every wait has a limit, and every waveform is dark. */
record Jig(Rig rig, Devices devices, Probes probes, RigClock clock, LightSwitch light) {
    private static final long POLL_NANOS = 200_000;

    long patienceNanos() {
        return Nanos.ofMillis(rig.supervision().deviceTimeoutMs());
    }

    /** How long it took to come true, if it did within the limit. */
    OptionalLong await(BooleanSupplier condition, long limitNanos) {
        long began = clock.nowNanos();
        while (true) {
            if (light.isHeld()) {
                throw new DeviceException("the self-test was stopped");
            }
            boolean late = clock.nowNanos() - began > limitNanos;
            if (condition.getAsBoolean()) {
                return OptionalLong.of(clock.nowNanos() - began);
            }
            if (late) {
                return OptionalLong.empty();
            }
            LockSupport.parkNanos(POLL_NANOS);
        }
    }

    void pause(long nanos) {
        var _ = await(() -> false, nanos);
    }

    long samples(double seconds) {
        return (long) Math.ceil(seconds * rig.laser().sampleRateHz());
    }

    Waveform dark(long samples, Optional<Waveform.Mirrors> mirrors, Optional<Pins> dds, boolean recorded) {
        return new Waveform(rig.laser().sampleRateHz(), Track.level(0, samples), mirrors, dds, recorded);
    }

    /** Returns the time from its first sample until it was seen to have ended. */
    long playThrough(Waveform waveform) {
        light.playDark(waveform, Modulator.Start.NOW);
        if (await(() -> !light.playback().active(), waveform.durationNanos() + patienceNanos())
                .isEmpty()) {
            throw new DeviceException("the waveform did not end; is every board's clock and start trigger connected?");
        }
        return clock.nowNanos()
                - light.playback().startNanos().orElseThrow(() -> new DeviceException("the waveform never began"));
    }
}
