package org.holostim.controller.hologram;

import java.util.List;
import org.holostim.controller.hologram.kernel.Phasors;

/** What a solve reached. Its figures were summed over every pixel of the 8-bit frame. */
public final class Hologram {
    /**
     * The work that went into it.
     *
     * @param steps the {@link Budget#steps} that would make it again
     * @param warmStart whether it began from the previous pattern's solution
     */
    public record Effort(
            double solveMs, int compressedPasses, int fullPasses, int steps, boolean warmStart, Ending ending) {}

    final Aim aim;
    final Phasors drive;
    final boolean regular;

    private final Quality quality;
    private final double[] shares;
    private final Effort effort;

    Hologram(List<Target> targets, Aim aim, Phasors drive, Phasors fields, boolean regular, Effort effort) {
        this.aim = aim;
        this.drive = drive;
        this.regular = regular;
        this.effort = effort;
        quality = aim.quality(fields);
        shares = new double[targets.size()];
        int lit = 0;
        for (int n = 0; n < shares.length; n++) {
            shares[n] = targets.get(n).isLit() ? aim.share(fields, lit++) : 0;
        }
    }

    public Quality quality() {
        return quality;
    }

    public Effort effort() {
        return effort;
    }

    /** The share of the modulated light that reaches a target, after the loss to square pixels. */
    public double share(int target) {
        return shares[target];
    }
}
