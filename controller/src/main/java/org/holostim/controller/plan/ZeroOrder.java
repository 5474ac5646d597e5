package org.holostim.controller.plan;

import java.util.List;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.focus.FocusSize;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;

/** The light that the SLM reflects unmodulated, as far as it gets past the block. */
final class ZeroOrder {
    /** Of the laser's power, in its focus on the axis. */
    final double share;

    private final FocusSize focusSize;
    private final boolean isUnblocked;
    private final boolean isCorrected;

    ZeroOrder(Rig rig, FocusSize focusSize) {
        this.focusSize = focusSize;
        // A block leaves the amplitude of the rings that lie outside it.
        double left = Math.min(1, focusSize.widthUm() / (Math.PI * rig.optics().blockRadiusUm()));
        share = left * left * rig.optics().transmission() * rig.slm().zeroOrderFraction();
        isUnblocked = share > 0 && rig.optics().blockRadiusUm() == 0;
        isCorrected = !rig.optics().objective().aberration().isEmpty();
    }

    /** A lone focus on the axis is a blank panel, which is one mirror and has just the two lights' power between them. */
    boolean isBlank(List<Target> lit) {
        return lit.size() == 1
                && !isCorrected
                && lit.getFirst().shape().isEmpty()
                && lit.getFirst().at().distanceUm(BlockShadow.AXIS) == 0;
    }

    /** The most that it can add to a point or take from it, as a share of the laser's power. They add in amplitude, at a phase that is not known. */
    double interference(Target onSlm, double itsShare) {
        return isUnblocked && onSlm.shape().isEmpty()
                ? 2 * focusSize.overlap(onSlm.at(), BlockShadow.AXIS) * Math.sqrt(share * itsShare)
                : 0;
    }

    /** Whether a lone focus would be noticeably stronger or weaker for it there. */
    boolean disturbs(SamplePoint at) {
        var lone = new Target(at, 1, "");
        return !isBlank(List.of(lone)) && interference(lone, 1) > 0.02;
    }
}
