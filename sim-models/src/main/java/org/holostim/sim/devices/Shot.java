package org.holostim.sim.devices;

import java.util.OptionalLong;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.LaserSpec;

/**
 * A waveform that began, and a stretch of it for which the shutter was open. It never changes, and works out its light only
 * when it is asked.
 *
 * @param held where the mirrors were before it
 */
public record Shot(
        LaserSpec laser, Waveform waveform, Galvos.Volts held, long startNanos, long fromNanos, long toNanos) {
    /** Receives samples with equal power, of which the first and last may be cut short by the shutter. */
    public interface Run {
        void accept(long firstSample, long endSample, Flash flash);
    }

    public void forEachRun(Run run) {
        for (long sample = nextLit(waveform.sampleAt(fromNanos - startNanos)); sample >= 0; ) {
            long end = waveform.modulator().steadyUntil(sample);
            var flash = new Flash(
                    Math.max(fromNanos, nanosAt(sample)),
                    Math.min(toNanos, nanosAt(end)),
                    laser.powerMw(waveform.modulator().at(sample)));
            run.accept(sample, Math.min(end, waveform.sampleAt(toNanos - 1 - startNanos) + 1), flash);
            sample = nextLit(end);
        }
    }

    /** −1 if there is none. */
    private long nextLit(long from) {
        for (long sample = from;
                sample < waveform.samples() && nanosAt(sample) < toNanos;
                sample = waveform.modulator().steadyUntil(sample)) {
            if (waveform.modulator().at(sample) != 0) {
                return sample;
            }
        }
        return -1;
    }

    /** When its first light came, if any did. */
    public OptionalLong onsetNanos() {
        long sample = fromNanos < toNanos ? nextLit(waveform.sampleAt(fromNanos - startNanos)) : -1;
        return sample < 0 ? OptionalLong.empty() : OptionalLong.of(Math.max(fromNanos, nanosAt(sample)));
    }

    /** On the rig's clock. */
    public long nanosAt(long sample) {
        return startNanos + waveform.nanosAt(sample);
    }
}
