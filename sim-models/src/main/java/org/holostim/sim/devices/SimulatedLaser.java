package org.holostim.sim.devices;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.LaserSpec;
import org.jspecify.annotations.Nullable;

/** A Pockels cell that plays waveforms, behind a shutter with a watchdog. Its owner serialises the calls. */
final class SimulatedLaser {
    private final LaserSpec spec;
    private @Nullable Waveform waveform;
    private long startNanos = Nanos.NEVER;
    private long cutNanos;
    private long clearNanos = Nanos.NEVER;
    private long closeNanos;
    private long watchdogNanos;

    SimulatedLaser(LaserSpec spec) {
        this.spec = spec;
    }

    /** @param firstSampleNanos {@link Nanos#NEVER} to wait for {@link #trigger} */
    void play(Waveform next, long nowNanos, long firstSampleNanos) {
        if (playback(nowNanos).active()) {
            throw new DeviceException("the modulator is still playing");
        }
        if (next.sampleRateHz() != spec.sampleRateHz()) {
            throw new DeviceException(
                    "the modulator runs at " + spec.sampleRateHz() + " Hz, not " + next.sampleRateHz());
        }
        waveform = next;
        startNanos = firstSampleNanos;
        cutNanos = Nanos.NEVER;
    }

    void trigger(long nowNanos) {
        if (cutNanos == Nanos.NEVER) {
            startNanos = Math.min(startNanos, nowNanos);
        }
    }

    Modulator.Playback playback(long nowNanos) {
        boolean begun = startNanos <= Math.min(nowNanos, cutNanos);
        boolean active = waveform != null
                && cutNanos == Nanos.NEVER
                && (!begun || nowNanos - startNanos < waveform.durationNanos());
        return new Modulator.Playback(active, begun ? OptionalLong.of(startNanos) : OptionalLong.empty());
    }

    void cut(long nowNanos) {
        cutNanos = Math.min(cutNanos, nowNanos);
    }

    void open(long nowNanos, long timeoutNanos) {
        if (nowNanos >= closeNanos) {
            clearNanos = nowNanos + Nanos.ofMillis(spec.shutterOpenMs());
        }
        watchdogNanos = timeoutNanos;
        closeNanos = nowNanos + timeoutNanos;
    }

    boolean feed(long nowNanos) {
        if (nowNanos < closeNanos) {
            closeNanos = nowNanos + watchdogNanos;
        }
        return nowNanos < closeNanos;
    }

    void close(long nowNanos) {
        closeNanos = Math.min(closeNanos, nowNanos);
    }

    /** The light between two times. The waveform and the shutter's opening must not have been replaced since the first. */
    List<Flash> flashes(long fromNanos, long toNanos) {
        long from = Math.max(fromNanos, clearNanos);
        long to = Math.min(toNanos, Math.min(cutNanos, closeNanos));
        List<Flash> flashes = new ArrayList<>();
        if (waveform == null || startNanos >= to || from >= to) {
            return flashes;
        }
        long sample = 0;
        for (Waveform.Run run : waveform.runs()) {
            long start = Math.max(from, startNanos + waveform.nanosAt(sample));
            sample += run.samples();
            long end = Math.min(to, startNanos + waveform.nanosAt(sample));
            if (end > start && run.volts() != 0) {
                double passed = Math.sin(Math.PI / 2 * run.volts() / spec.halfWaveVolts());
                flashes.add(new Flash(start, end, spec.maxPowerMw() * passed * passed));
            }
        }
        return flashes;
    }
}
