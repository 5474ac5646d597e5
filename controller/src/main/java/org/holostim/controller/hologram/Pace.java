package org.holostim.controller.hologram;

/** Predicts how long a pass will take from how long the last ones took, so that a solve can stop before its deadline. */
final class Pace {
    /** The work on a pixel that is the same for any pattern costs about as much as this many targets. */
    private static final double FIXED_TARGETS = 80;

    /** Room for drawing a frame after only measuring one, and for ordinary jitter. */
    private static final double MARGIN = 1.3;

    private double fullNanosPerTarget;
    private double sampledNanosPerTarget;

    void record(int targets, int compression, long nanos) {
        double perTarget = nanos * (double) compression / (targets + FIXED_TARGETS);
        if (compression == 1) {
            fullNanosPerTarget = blend(fullNanosPerTarget, perTarget);
        } else {
            sampledNanosPerTarget = blend(sampledNanosPerTarget, perTarget);
        }
    }

    /** Follows a faster pass at once, but a slower one only in part: that was most often an interruption. */
    private static double blend(double known, double seen) {
        return known == 0 || seen < known ? seen : Math.min((known + seen) / 2, 1.5 * known);
    }

    /** Until one kind of pass has been timed, the other kind stands in for it. */
    long nanos(int targets, int compression) {
        double own = compression == 1 ? fullNanosPerTarget : sampledNanosPerTarget;
        double perTarget = own > 0 ? own : Math.max(fullNanosPerTarget, sampledNanosPerTarget);
        return (long) (MARGIN * perTarget * (targets + FIXED_TARGETS) / compression);
    }
}
