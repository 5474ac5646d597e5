package org.holostim.sim.devices;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Digitiser;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.Drift;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Truth;
import org.holostim.sim.aod.Glint;
import org.holostim.sim.galvo.MirrorPair;
import org.holostim.sim.tissue.Glow;
import org.holostim.sim.tissue.Somata;
import org.holostim.sim.tissue.Tissue;
import org.jspecify.annotations.Nullable;

/**
 * The tissue under the objective, and the photomultiplier above it. Unless they were recorded a moment ago, light only waits here until
 * a recording needs the cells' state, so stimuli alone cost a live controller nothing, and the work is done on an executor, so it holds up no device.
 */
public final class Specimen {
    /** For each mW² on a soma with no calcium. */
    private static final double PMT_VOLTS_PER_MW2 = 0.01;

    /** What glows between the somata, over a resting one. */
    private static final double NEUROPIL = 0.1;

    private static final double DARK_NOISE_VOLTS = 1e-4;
    private static final int MAX_WAITING = 64;
    private static final long STEP_NANOS = 1_000_000;

    /** Light, and the samples that are to be recorded under it, if any. */
    private record Lit(Shot shot, Optional<Glow> glow, long firstSample, long endSample) {
        boolean isRecorded() {
            return endSample > firstSample;
        }
    }

    private record Recorded(Waveform of, Digitiser.Block block) {}

    private final Rig rig;
    private final Truth truth;
    private final Executor executor;
    private final Somata somata;
    private final long[] planes;
    private final SplittableRandom noise;
    private final Deque<Lit> waiting = new ArrayDeque<>();
    private final Queue<Recorded> ready = new ConcurrentLinkedQueue<>();
    private final Object working = new Object();
    private @Nullable Glow recordedGlow;
    private long recordedNanos = Long.MIN_VALUE / 2;
    private @Nullable Tissue tissue;
    private @Nullable Beamline beamline;
    private @Nullable MirrorPair feedback;
    private volatile @Nullable RuntimeException failure;

    Specimen(Rig rig, Truth truth, Executor executor) {
        this.rig = rig;
        this.truth = truth;
        this.executor = executor;
        somata = new Somata(truth.tissue().cells(), truth.tissue().somaDiameterUm(), truth);
        planes = IntStream.range(0, truth.tissue().cells().size())
                .mapToLong(this::planeOf)
                .distinct()
                .toArray();
        noise = new SplittableRandom(~truth.tissue().seed());
    }

    private long planeOf(int cell) {
        return Glow.planeOf(somata.at(cell).zUm());
    }

    /** Empty if there is no cell to feel it. */
    Optional<Glow> glow(PhaseFrame frame) {
        if (planes.length == 0) {
            return Optional.empty();
        }
        // A closed loop comes back to its scan's hologram in every cycle.
        var glow = new Glow(frame, rig, truth, somata.rangeUm());
        return Optional.of(recordedGlow != null && glow.hasPixelsOf(recordedGlow) ? recordedGlow : glow);
    }

    void offer(Shot shot, Optional<Glow> glow, long firstSample, long endSample) {
        synchronized (waiting) {
            while (!waiting.isEmpty()
                    && !waiting.getFirst().isRecorded()
                    && (waiting.size() >= MAX_WAITING
                            || waiting.getFirst().shot().toNanos() < shot.toNanos() - Tissue.MEMORY_NANOS)) {
                waiting.removeFirst();
            }
            waiting.add(new Lit(shot, glow, firstSample, endSample));
        }
        if (endSample > firstSample) {
            recordedNanos = shot.toNanos();
            recordedGlow = glow.orElse(null);
        }
        if (shot.toNanos() - recordedNanos < Tissue.MEMORY_NANOS) {
            executor.execute(this::catchUpOrFail);
        }
    }

    Digitiser.Block read(Waveform of) {
        RuntimeException failed = failure;
        if (failed != null) {
            failure = null;
            throw new DeviceException("the simulated tissue failed: " + failed);
        }
        for (Recorded next = ready.poll(); next != null; next = ready.poll()) {
            if (next.of().equals(of)) {
                return next.block();
            }
        }
        return Digitiser.Block.of(0);
    }

    private void catchUpOrFail() {
        try {
            catchUp();
        } catch (RuntimeException e) {
            failure = e;
        }
    }

    /** Lets all light so far act on the cells, and returns them. */
    public Tissue catchUp() {
        synchronized (working) {
            Tissue cells = tissue == null ? new Tissue(truth.tissue()) : tissue;
            tissue = cells;
            for (Lit lit = next(); lit != null; lit = next()) {
                shine(lit, cells);
            }
            return cells;
        }
    }

    private @Nullable Lit next() {
        synchronized (waiting) {
            return waiting.poll();
        }
    }

    private void shine(Lit lit, Tissue cells) {
        Shot shot = lit.shot();
        if (beamline == null || !beamline.follows(shot)) {
            beamline = new Beamline(rig, truth, shot);
            feedback = rig.galvos()
                    .map(spec -> new MirrorPair(spec, truth.scanners(), shot.waveform(), shot.held()))
                    .orElse(null);
        }
        Digitiser.Block block = Digitiser.Block.of((int) (lit.endSample() - lit.firstSample()));
        beamline.trace(shot, block.samples() > 0 ? 0 : STEP_NANOS, new Illumination(lit, cells, block.pmt()));
        for (int i = 0; i < block.samples(); i++) {
            // Shot noise grows as the root of the signal, and is given here for a resting soma under 10 mW.
            double volts = block.pmt()[i];
            block.pmt()[i] = volts
                    + noise.nextGaussian()
                            * (DARK_NOISE_VOLTS + truth.tissue().noise() * Math.sqrt(volts * 100 * PMT_VOLTS_PER_MW2));
            if (feedback != null) {
                feedback.moveTo(lit.firstSample() + i);
                block.x()[i] = feedback.feedbackVolts(0);
                block.y()[i] = feedback.feedbackVolts(1);
            }
        }
        if (block.samples() > 0) {
            ready.add(new Recorded(shot.waveform(), block));
        }
    }

    /** Hands each moment's light to the cells that it falls on, and their fluorescence to the photomultiplier. */
    private final class Illumination implements Beamline.Sample {
        private final Lit lit;
        private final Tissue cells;
        private final double[] pmt;
        private double skippedMw2Ms;
        private int skipped;

        Illumination(Lit lit, Tissue cells, double[] pmt) {
            this.lit = lit;
            this.cells = cells;
            this.pmt = pmt;
        }

        @Override
        public void hologram(long sample, Flash flash, double xUm, double yUm) {
            cells.advanceTo(flash.startNanos());
            double laserMw2 = flash.laserMw() * flash.laserMw();
            skippedMw2Ms += laserMw2 * Nanos.toMillis(flash.nanos());
            // A sweeping hologram has hundreds of foci, and moves little in a few samples.
            if (lit.glow().isEmpty() || (pmt.length == 0 && flash.nanos() < STEP_NANOS / 20 && ++skipped % 8 != 0)) {
                return;
            }
            double laserMw2Ms = skippedMw2Ms;
            skippedMw2Ms = 0;
            long lift =
                    Glow.planeOf(truth.tissue().drift().at(flash.startNanos()).shiftZUm());
            for (long plane : planes) {
                for (Glow.Spot spot : lit.glow().get().spots(plane + lift)) {
                    double squared = spot.share() * spot.share();
                    record(sample, NEUROPIL * squared * laserMw2 / planes.length);
                    SamplePoint at = inTissue(new SamplePoint(spot.xUm() + xUm, spot.yUm() + yUm, 0), flash);
                    somata.under(at.xUm(), at.yUm(), (cell, _) -> {
                        if (planeOf(cell) == plane) {
                            cells.expose(cell, squared * laserMw2Ms);
                            record(sample, squared * laserMw2 * (1 - NEUROPIL + cells.calcium(cell)));
                        }
                    });
                }
            }
        }

        @Override
        public void glint(long sample, Flash flash, Glint.Kind kind, SamplePoint at, double mw) {
            cells.advanceTo(flash.startNanos());
            if (kind != Glint.Kind.STRAY) {
                somata.around(inTissue(at, flash), (cell, share) -> {
                    cells.expose(cell, share * mw * mw * Nanos.toMillis(flash.nanos()));
                    record(sample, share * mw * mw * (1 + cells.calcium(cell)));
                });
            }
        }

        /** Where the optics would have to send light to hit the same place of the tissue at rest. */
        private SamplePoint inTissue(SamplePoint sent, Flash flash) {
            Drift drift = truth.tissue().drift();
            return drift.moves() ? truth.sending(drift.at(flash.startNanos()).atRest(truth.landing(sent))) : sent;
        }

        private void record(long sample, double mw2) {
            if (sample >= lit.firstSample() && sample < lit.endSample()) {
                pmt[(int) (sample - lit.firstSample())] += PMT_VOLTS_PER_MW2 * mw2;
            }
        }
    }
}
