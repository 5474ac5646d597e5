package org.holostim.sim.devices;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import java.util.function.LongConsumer;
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
    /** The rest of a stream, after the waveform that is playing. */
    private final Deque<Waveform> queued = new ArrayDeque<>();

    private @Nullable Waveform waveform;
    private long streamNanos = Nanos.NEVER;
    private long earlierSamples;
    private long markedSample;
    private boolean extensible;
    private boolean flipped;
    private boolean ended;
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
    void play(List<Waveform> first, boolean last, long nowNanos, long firstSampleNanos) {
        if (playback(nowNanos).active()) {
            throw new DeviceException("the modulator is still playing");
        }

        heldBefore = held(nowNanos);
        queued.clear();
        queued.addAll(first);
        extensible = !last;
        streamNanos = firstSampleNanos;
        earlierSamples = 0;
        cutNanos = Nanos.NEVER;
        takeNext(firstSampleNanos);
    }

    private void takeNext(long atNanos) {
        waveform = queued.remove();
        startNanos = atNanos;
        markedSample = 0;
        flipped = waveform.marks().flipSample().isEmpty();
        ended = false;
    }

    boolean extend(List<Waveform> more, boolean last) {
        boolean inTime = extensible && !ended && cutNanos == Nanos.NEVER;
        if (inTime) {
            queued.addAll(more);
            extensible = !last;
        }
        return inTime;
    }

    /** When it next sends the SLM an edge or ends a waveform. Nothing may be asked of a later time until that has been passed. */
    long nextEventNanos() {
        if (waveform == null || ended || startNanos == Nanos.NEVER || cutNanos != Nanos.NEVER) {
            return Nanos.NEVER;
        }
        return streamNanos
                + waveform.nanosAt(earlierSamples
                        + (flipped
                                ? waveform.samples()
                                : waveform.marks().flipSample().orElseThrow()));
    }

    /** Returns whether the event was an edge to the SLM. */
    boolean passEvent() {
        long nanos = nextEventNanos();
        if (!flipped) {
            flipped = true;
            return true;
        }
        ended = queued.isEmpty();
        if (!ended) {
            heldBefore = held(nanos);
            earlierSamples += requireNonNull(waveform).samples();
            takeNext(nanos);
        }
        return false;
    }

    /** Hands over the time of each rise of the light's mark that has not been handed over yet. */
    void forEachRise(long nowNanos, LongConsumer rise) {
        if (waveform == null || startNanos == Nanos.NEVER) {
            return;
        }
        Waveform.Marks marks = waveform.marks();
        for (;
                markedSample < marks.light().samples()
                        && startNanos + waveform.nanosAt(markedSample) < Math.min(nowNanos, cutNanos);
                markedSample = marks.light().steadyUntil(markedSample)) {
            if (marks.isLit(markedSample) && (markedSample == 0 || !marks.isLit(markedSample - 1))) {
                rise.accept(startNanos + waveform.nanosAt(markedSample));
            }
        }
    }

    /** Counts from the start of the stream, and takes in a sample that was cut short. */
    long playedInAll(long nowNanos) {
        if (ended) {
            return earlierSamples + requireNonNull(waveform).samples();
        }
        return earlierSamples + played(nowNanos) + (startNanos < cutNanos && cutNanos <= nowNanos ? 1 : 0);
    }

    void trigger(long nowNanos) {
        if (cutNanos == Nanos.NEVER && nowNanos < streamNanos) {
            streamNanos = nowNanos;
            startNanos = nowNanos;
        }
    }

    Modulator.Playback playback(long nowNanos) {
        boolean begun = startNanos <= Math.min(nowNanos, cutNanos);
        boolean active = waveform != null && cutNanos == Nanos.NEVER && !ended;
        return new Modulator.Playback(active, begun ? OptionalLong.of(streamNanos) : OptionalLong.empty());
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
