package org.holostim.sim.devices;

import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.LaserSpec;
import org.jspecify.annotations.Nullable;

/** The analog outputs that play waveforms, and a shutter with a watchdog. Its owner serialises the calls. */
final class SimulatedLaser {
    private final LaserSpec spec;
    private @Nullable Waveform waveform;
    private Galvos.Volts heldBefore = Galvos.Volts.ZERO;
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

        heldBefore = held(nowNanos);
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

    /** How many samples have been played to their end. */
    long played(long nowNanos) {
        long until = Math.min(nowNanos, cutNanos);
        return waveform == null || startNanos > until
                ? 0
                : Math.min(waveform.samples(), waveform.sampleAt(until - startNanos));
    }

    Galvos.Volts held(long nowNanos) {
        if (waveform == null || startNanos > Math.min(nowNanos, cutNanos)) {
            return heldBefore;
        }
        long sample = Math.min(played(nowNanos), waveform.samples() - 1);
        return waveform.mirrors()
                .map(both -> new Galvos.Volts(both.x().at(sample), both.y().at(sample)))
                .orElse(heldBefore);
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

    /** Hands over the part of a stretch in which the blade was clear of the beam, if any was. It must not have been opened anew since the first. */
    void whenClear(long fromNanos, long toNanos, BiConsumer<Long, Long> stretch) {
        if (Math.max(fromNanos, clearNanos) < Math.min(toNanos, closeNanos)) {
            stretch.accept(Math.max(fromNanos, clearNanos), Math.min(toNanos, closeNanos));
        }
    }

    /** Between two times, if a waveform has begun. It and the shutter's opening must not have been replaced since the first. */
    Optional<Shot> shot(long fromNanos, long toNanos) {
        if (waveform == null || startNanos >= Math.min(toNanos, cutNanos)) {
            return Optional.empty();
        }
        long from = Math.max(Math.max(fromNanos, startNanos), clearNanos);
        return Optional.of(new Shot(
                spec, waveform, heldBefore, startNanos, from, Math.min(toNanos, Math.min(cutNanos, closeNanos))));
    }
}
