package org.holostim.controller.hologram;

/** Predicts how long a pass will take from how long the last ones took, so that a solve can stop before its deadline. */
final class Pace {
    /** The work on a pixel that is the same for any pattern costs about as much as this many targets. */
    private static final double FIXED_TARGETS = 80;

    /** The work of a sample that is the same for any compression costs about as much as this share of the pixels. */
    private static final double FIXED_SHARE = 1.0 / 150;

    /** A sample's pixel costs up to this many of a full pass's, so a larger rate can only be from an interruption. */
    private static final double MAX_SAMPLED_OVER_FULL = 6;

    /** Room for drawing a frame after only measuring one, and for ordinary jitter. */
    private static final double MARGIN = 1.3;

    private double fullNanosPerWork;
    private double sampledNanosPerWork;

    private static double work(int targets, int compression) {
        return (targets + FIXED_TARGETS) * (1.0 / compression + FIXED_SHARE);
    }

    void record(int targets, int compression, long nanos) {
        double rate = nanos / work(targets, compression);
        if (compression == 1) {
            fullNanosPerWork = blend(fullNanosPerWork, rate);
            // A rate that denies every sample would otherwise never be measured again.
            sampledNanosPerWork = Math.min(sampledNanosPerWork, MAX_SAMPLED_OVER_FULL * fullNanosPerWork);
        } else {
            sampledNanosPerWork = blend(sampledNanosPerWork, rate);
        }
    }

    /** Follows a faster pass at once, but a slower one only in part: that was most often an interruption. */
    private static double blend(double known, double seen) {
        return known == 0 || seen < known ? seen : Math.min((known + seen) / 2, 1.5 * known);
    }

    /** Until one kind of pass has been timed, the other kind stands in for it. */
    long nanos(int targets, int compression) {
        double own = compression == 1 ? fullNanosPerWork : sampledNanosPerWork;
        return (long) (MARGIN
                * (own > 0 ? own : Math.max(fullNanosPerWork, sampledNanosPerWork))
                * work(targets, compression));
    }
}
