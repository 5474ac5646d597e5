package org.holostim.sim.devices;

import static java.util.Objects.requireNonNull;

import org.holostim.drivers.device.Pins;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Truth;
import org.holostim.sim.aod.AcoustoLens;
import org.holostim.sim.aod.Glint;
import org.holostim.sim.galvo.MirrorPair;
import org.jspecify.annotations.Nullable;

/** Follows one waveform's light through the galvos and, where its pins select them, the AODs. It only moves forward. */
public final class Beamline {
    /** Receives the light, in order. Places are where the optics send it, before any misalignment. */
    public interface Sample {
        /** Light through the SLM, while the galvos shift its pattern by this much. */
        void hologram(long sample, Flash flash, double xUm, double yUm);

        /** Light from the AODs, with the galvos' shift in its place and the optics' losses in its power. */
        void glint(long sample, Flash flash, Glint.Kind kind, SamplePoint at, double mw);
    }

    private final Waveform waveform;
    private final double transmission;
    private final @Nullable MirrorPair mirrors;
    private final @Nullable AcoustoLens lens;
    private final double pinsPerSample;

    public Beamline(Rig rig, Truth truth, Shot shot) {
        waveform = shot.waveform();
        transmission = truth.transmission();
        mirrors = rig.galvos()
                .map(spec -> new MirrorPair(spec, truth.scanners(), waveform, shot.held()))
                .orElse(null);
        lens = waveform.dds()
                .flatMap(pins -> rig.aod().map(spec -> new AcoustoLens(spec, truth.scanners(), pins)))
                .orElse(null);
        pinsPerSample = waveform.dds().map(Pins::rateHz).orElse(0.0) / waveform.sampleRateHz();
    }

    public boolean follows(Shot shot) {
        return shot.waveform().equals(waveform);
    }

    /** Light that does not move comes in one piece, up to {@code longestNanos}. */
    public void trace(Shot shot, long longestNanos, Sample into) {
        long longest = Math.max(1, waveform.sampleAt(longestNanos));
        shot.forEachRun((first, end, run) -> {
            for (long sample = first, next; sample < end; sample = next) {
                next = Math.min(Math.min(end, sample + longest), moveTo(sample));
                long firstPin = Math.round(sample * pinsPerSample);
                boolean deflected = lens != null && lens.moveTo(firstPin);
                next = lens == null ? next : sample + 1;
                var flash = new Flash(
                        Math.max(run.startNanos(), shot.nanosAt(sample)),
                        Math.min(run.endNanos(), shot.nanosAt(next)),
                        run.laserMw());
                if (deflected) {
                    deflect(sample, firstPin, flash, into);
                } else {
                    into.hologram(sample, flash, shiftUm(0), shiftUm(1));
                }
            }
        });
    }

    /** Returns the next sample at which the mirrors may be elsewhere. */
    private long moveTo(long sample) {
        if (mirrors == null) {
            return Long.MAX_VALUE;
        }
        mirrors.moveTo(sample);
        return mirrors.stillUntil();
    }

    private double shiftUm(int axis) {
        return mirrors == null ? 0 : mirrors.beamUm(axis);
    }

    private void deflect(long sample, long firstPin, Flash flash, Sample into) {
        long endPin = Math.round((sample + 1) * pinsPerSample);
        requireNonNull(lens)
                .pass(
                        firstPin,
                        endPin,
                        glint -> into.glint(
                                sample,
                                flash,
                                glint.kind(),
                                glint.at().plus(shiftUm(0), shiftUm(1), 0),
                                flash.laserMw()
                                        * transmission
                                        * glint.share()
                                        * glint.samples()
                                        / (endPin - firstPin)));
    }
}
