package org.holostim.controller.internal.timing;

import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.Rig;

/** What the SLM and the shutter need between two steps. */
public record Changeover(Rig rig) {
    /** How a frame gets onto the panel. */
    public enum Feed {
        /** The computer writes it once the light before has ended. */
        SHOWN,
        /** The computer writes it ahead, and the board's edge flips the panel. */
        LOADED,
        /** The panel holds them all, and the board's edge steps it. */
        STORED
    }

    /** What the shutter does before a step. */
    public enum Blade {
        STAYS_OPEN,
        /** The gap is long, so it closes unless the step is about to begin. */
        RESTS,
        /** It must close and open again. */
        CYCLES
    }

    private static final double EDGE_SECONDS = 10e-6;

    /** Returns the time from the write or the edge until the frame has settled. Only a stored frame does not wait for the refresh. */
    public long settleSamples(Feed feed) {
        return samples(rig.slm().settleMs() + (feed == Feed.STORED ? 0 : refreshMs()));
    }

    public double refreshMs() {
        return 1000 / rig.slm().refreshHz();
    }

    /** The dark waveform that carries an edge, at its first sample. */
    public long edgeSamples() {
        return 1 + (long) Math.ceil(EDGE_SECONDS * rig.laser().sampleRateHz());
    }

    public long samples(double millis) {
        return (long) Math.ceil(millis * rig.laser().sampleRateHz() / 1000 - 1e-6);
    }

    /** It closes while the beam changes its path. Between AOD steps a leak would pass whatever is on the SLM, so it closes then too. */
    public Blade blade(boolean fromSlm, boolean toSlm, long gapNanos) {
        if (rig.timing().shutterHoldMs() == 0
                || fromSlm != toSlm
                || (!toSlm && rig.laser().powerMw(0) > 0)) {
            return Blade.CYCLES;
        }
        return gapNanos > Nanos.ofMillis(rig.timing().shutterHoldMs()) ? Blade.RESTS : Blade.STAYS_OPEN;
    }
}
