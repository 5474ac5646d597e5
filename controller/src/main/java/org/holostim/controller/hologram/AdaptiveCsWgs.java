package org.holostim.controller.hologram;

import org.holostim.controller.hologram.kernel.Sample;

/**
 * The default algorithm. One compressed pass tells a regular pattern, whose ghosts fall on its own targets, from an
 * irregular one. Only a regular one needs many iterations, and gets them on samples. Full passes then even out the
 * powers until the measured uniformity is reached. docs/algorithms.md gives the reasons.
 */
final class AdaptiveCsWgs {

    private static final int SAMPLED_PIXELS_PER_TARGET = 64;
    private static final int MAX_COMPRESSION = 256;

    /** Below this a sample costs about as much as a full pass. */
    private static final int MIN_COMPRESSION = 12;

    /** The probe sums over all targets, so it can stand more noise on each than an iteration can. */
    private static final int MIN_PROBE_COMPRESSION = 96;

    /** The efficiency of a large random superposition. */
    private static final double RANDOM_EFFICIENCY = Math.PI / 4;

    /** Squared distance of the fields from their aim, beyond sampling noise, that marks a pattern as regular. */
    private static final double REGULAR_MISFIT = 0.004;

    private static final int CLIMB_PASSES = 14;
    private static final int SETTLE_PASSES = 5;
    private static final int MAX_REHEARSALS = 8;
    private static final double REHEARSAL_GOAL = 0.99;

    private static final double LEAP_FACTOR = 20;
    private static final double MAX_LEAP_RMS_RADIANS = 0.4;
    private static final double WORTHWHILE_EFFICIENCY_GAIN = 0.005;

    private static final int MAX_FRAMES = 40;
    private static final int MAX_FRAMES_WITHOUT_PROGRESS = 6;

    private final Search search;
    private final Aim aim;

    /** 1 when there are too many targets for a sample to pay. */
    private final int compression;

    private boolean regular;
    private double linearGain = Math.sqrt(RANDOM_EFFICIENCY);
    private int draws;

    AdaptiveCsWgs(Search search, boolean knownRegular) {
        this.search = search;
        aim = search.aim;

        regular = knownRegular;
        int fitting =
                (int) Math.min(MAX_COMPRESSION, search.effectivePixels() / (SAMPLED_PIXELS_PER_TARGET * aim.size()));
        compression = fitting >= MIN_COMPRESSION ? fitting : 1;
    }

    boolean isRegular() {
        return regular;
    }

    Ending solve(boolean warmStart) {
        int probe = compression == 1 ? 1 : Math.max(compression, MIN_PROBE_COMPRESSION);
        if (aim.size() == 1 || !search.affordsPass(probe)) {
            return balance();
        }
        Figures figures = look(probe);
        boolean climbing = figures.misfit() - samplingNoise(probe) > REGULAR_MISFIT;
        if (climbing) {
            regular = true;
            climb();
        }
        if (compression == 1 && !climbing) {
            correct(figures);
        } else if (search.affordsPass(1)) {
            // Only a warm start can be even enough at its first full pass, so only then is that pass worth drawing.
            boolean hopeful = warmStart && !climbing;
            figures = hopeful ? search.draw() : search.measure();
            if (hopeful && aim.isEvenEnough(figures)) {
                return Ending.COMPLETE;
            }
            correct(figures);
        }
        return balance();
    }

    private Figures look(int sampleCompression) {
        if (compression == 1) {
            return search.measure();
        }
        Figures figures = search.sample(new Sample(sampleCompression, draws++), linearGain, Pass.Use.ESTIMATE);
        linearGain = figures.overlap();
        return figures;
    }

    /** The misfit that an irregular pattern shows too. */
    private double samplingNoise(int probe) {
        // A sample's estimate is rid of the linear crosstalk, and a full pass is not.
        double strayShare = compression == 1 ? 1 : 1 - RANDOM_EFFICIENCY;
        return 2 * strayShare * aim.size() * probe / search.effectivePixels();
    }

    /** Raises the efficiency with long, gathering phase steps and gentle weights, then settles on larger samples. */
    private void climb() {
        for (int pass = 1; ; pass++) {
            search.update(pass > CLIMB_PASSES ? Update.Reweight.of(0.6, 1, 0) : Update.Reweight.of(0.4, 2, 0.6));
            int next = pass >= CLIMB_PASSES ? Math.ceilDiv(compression, 2) : compression;
            if (pass == CLIMB_PASSES + SETTLE_PASSES || !search.affordsPass(next)) {
                return;
            }
            look(next);
        }
    }

    private void correct(Figures measured) {
        if (!regular && leap(measured)) {
            if (!search.affordsPass(1)) {
                return;
            }
            search.measure();
        }
        if (regular && compression > 1) {
            rehearse(measured);
        } else {
            search.update(new Update.Balance(true));
        }
    }

    /**
     * In an irregular pattern the phases lead by so little that GS would need dozens of iterations. This takes them in one
     * step, if that promises enough.
     */
    private boolean leap(Figures figures) {
        double squares = figures.leadSquares();
        double factor = Math.min(LEAP_FACTOR, MAX_LEAP_RMS_RADIANS / Math.sqrt(squares / figures.efficiency()));
        if (2 * factor * squares < WORTHWHILE_EFFICIENCY_GAIN && figures.efficiency() >= RANDOM_EFFICIENCY) {
            return false;
        }
        search.update(new Update.Reweight(1, factor, 0, 1));
        return true;
    }

    /** Balances on one sample, corrected by how far it was from the full pass. That error barely changes in small steps. */
    private void rehearse(Figures measured) {
        if (!search.affordsPass(compression)) {
            search.update(new Update.Balance(true));
            return;
        }
        var sample = new Sample(compression, draws++);
        double gain = measured.overlap();
        search.sample(sample, gain, Pass.Use.CALIBRATE);
        search.update(new Update.Balance(true));
        for (int pass = 0; pass < MAX_REHEARSALS && search.affordsPass(compression); pass++) {
            Figures figures = search.sample(sample, gain, Pass.Use.REHEARSE);
            search.update(new Update.Balance(false));
            if (figures.uniformity() >= REHEARSAL_GOAL) {
                break;
            }
        }
    }

    private Ending balance() {
        boolean afresh = true;
        boolean rehearsing = regular && compression > 1;
        double leastSpread = Double.MAX_VALUE;
        int sinceProgress = 0;
        for (int frame = 1; ; frame++) {
            Figures figures = search.draw();
            if (aim.isEvenEnough(figures)) {
                return Ending.COMPLETE;
            }
            double spread = 1 - figures.uniformity();
            // A sample cannot see two targets overlap, so it is dropped once it stops helping.
            rehearsing &= spread < 0.6 * leastSpread;
            sinceProgress = spread < 0.98 * leastSpread ? 0 : sinceProgress + 1;
            leastSpread = Math.min(leastSpread, spread);
            if (frame == MAX_FRAMES || sinceProgress == MAX_FRAMES_WITHOUT_PROGRESS) {
                return Ending.STALLED;
            }
            if (rehearsing) {
                rehearse(figures);
            } else {
                search.update(new Update.Balance(afresh));
                afresh = false;
            }
            if (!search.affordsAnotherFrame()) {
                return Ending.BUDGET;
            }
        }
    }
}
