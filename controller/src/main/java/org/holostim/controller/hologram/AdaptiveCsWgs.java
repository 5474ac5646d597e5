package org.holostim.controller.hologram;

import java.util.Arrays;
import org.holostim.controller.hologram.kernel.Phasors;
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

    private Phasors drive;
    private boolean regular;
    private double linearGain = Math.sqrt(RANDOM_EFFICIENCY);
    private int draws;

    AdaptiveCsWgs(Search search, Phasors start, boolean knownRegular) {
        this.search = search;
        aim = search.aim;
        drive = start;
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
        Phasors fields = look(probe);
        boolean climbing = misfit(fields, probe) > REGULAR_MISFIT;
        if (climbing) {
            regular = true;
            climb(fields);
        }
        if (compression == 1 && !climbing) {
            correct(fields);
        } else if (search.affordsPass(1)) {
            // Only a warm start can be even enough at its first full pass, so only then is that pass worth drawing.
            boolean hopeful = warmStart && !climbing;
            fields = hopeful ? search.draw(drive) : search.measure(drive);
            if (hopeful && aim.isEvenEnough(aim.quality(fields))) {
                return Ending.COMPLETE;
            }
            correct(fields);
        }
        return balance();
    }

    private Phasors look(int sampleCompression) {
        if (compression == 1) {
            return search.measure(drive);
        }
        Phasors fields = search.estimate(drive, new Sample(sampleCompression, draws++), linearGain);
        linearGain = fields.dot(drive);
        return fields;
    }

    private double misfit(Phasors fields, int probe) {
        double gain = aim.gain(fields);
        double sum = 0;
        for (int n = 0; n < aim.size(); n++) {
            double scale = gain * aim.wanted(n) / drive.abs(n);
            double re = fields.re(n) - scale * drive.re(n);
            double im = fields.im(n) - scale * drive.im(n);
            sum += re * re + im * im;
        }
        // A sample's estimate is rid of the linear crosstalk, and a full pass is not.
        double strayShare = compression == 1 ? 1 : 1 - RANDOM_EFFICIENCY;
        return sum - 2 * strayShare * aim.size() * probe / search.effectivePixels();
    }

    /** Raises the efficiency with long, gathering phase steps and gentle weights, then settles on larger samples. */
    private void climb(Phasors first) {
        double[] velocity = new double[aim.size()];
        Phasors fields = first;
        for (int pass = 1; ; pass++) {
            boolean settling = pass > CLIMB_PASSES;
            double[] leads = Updates.phaseLeads(drive, fields);
            Arrays.setAll(velocity, n -> settling ? leads[n] : 0.6 * velocity[n] + 2 * leads[n]);
            drive = Updates.reweighted(aim, drive, fields, settling ? 0.6 : 0.4, velocity);
            int next = pass >= CLIMB_PASSES ? Math.ceilDiv(compression, 2) : compression;
            if (pass == CLIMB_PASSES + SETTLE_PASSES || !search.affordsPass(next)) {
                return;
            }
            fields = look(next);
        }
    }

    private void correct(Phasors measured) {
        Phasors fields = measured;
        if (!regular && leap(fields)) {
            if (!search.affordsPass(1)) {
                return;
            }
            fields = search.measure(drive);
        }
        drive = regular && compression > 1 ? rehearse(fields) : new Balancer(aim).next(drive, fields);
    }

    /**
     * In an irregular pattern the phases lead by so little that GS would need dozens of iterations. This takes them in one
     * step, if that promises enough.
     */
    private boolean leap(Phasors fields) {
        double[] leads = Updates.phaseLeads(drive, fields);
        double squares = 0;
        for (int n = 0; n < aim.size(); n++) {
            squares += fields.squared(n) * leads[n] * leads[n];
        }
        double efficiency = fields.dot(fields);
        double factor = Math.min(LEAP_FACTOR, MAX_LEAP_RMS_RADIANS / Math.sqrt(squares / efficiency));
        if (2 * factor * squares < WORTHWHILE_EFFICIENCY_GAIN && efficiency >= RANDOM_EFFICIENCY) {
            return false;
        }
        Arrays.setAll(leads, n -> Math.clamp(factor * leads[n], -1, 1));
        drive = Updates.reweighted(aim, drive, fields, 1, leads);
        return true;
    }

    /** Balances on one sample, corrected by how far it was from the full pass. That error barely changes in small steps. */
    private Phasors rehearse(Phasors measured) {
        var balancer = new Balancer(aim);
        Phasors trial = balancer.next(drive, measured);
        if (!search.affordsPass(compression)) {
            return trial;
        }
        var sample = new Sample(compression, draws++);
        double gain = measured.dot(drive);
        Phasors correction = measured.plus(-1, search.estimate(drive, sample, gain));
        for (int pass = 0; pass < MAX_REHEARSALS && search.affordsPass(compression); pass++) {
            Phasors fields = search.estimate(trial, sample, gain).plus(1, correction);
            trial = balancer.next(trial, fields);
            if (aim.quality(fields).uniformity() >= REHEARSAL_GOAL) {
                break;
            }
        }
        return trial;
    }

    private Ending balance() {
        var balancer = new Balancer(aim);
        boolean rehearsing = regular && compression > 1;
        double leastSpread = Double.MAX_VALUE;
        int sinceProgress = 0;
        for (int frame = 1; ; frame++) {
            Phasors fields = search.draw(drive);
            Quality quality = aim.quality(fields);
            if (aim.isEvenEnough(quality)) {
                return Ending.COMPLETE;
            }
            double spread = 1 - quality.uniformity();
            // A sample cannot see two targets overlap, so it is dropped once it stops helping.
            rehearsing &= spread < 0.6 * leastSpread;
            sinceProgress = spread < 0.98 * leastSpread ? 0 : sinceProgress + 1;
            leastSpread = Math.min(leastSpread, spread);
            if (frame == MAX_FRAMES || sinceProgress == MAX_FRAMES_WITHOUT_PROGRESS) {
                return Ending.STALLED;
            }
            drive = rehearsing ? rehearse(fields) : balancer.next(drive, fields);
            if (!search.affordsAnotherFrame()) {
                return Ending.BUDGET;
            }
        }
    }
}
