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

    /**
     * The most that it can add to a target or take from it, as a share of the laser's power. They add in amplitude, at a phase that is not known.
     *
     * @param itsShare of a shape, only the part that falls within one focus
     */
    double interference(Target onSlm, double itsShare) {
        return 2 * overlap(onSlm) * Math.sqrt(share * itsShare);
    }

    /** Returns, from 0 to 1, how far the zero order's focus coincides with a point's, or with the nearest part of a shape. */
    double overlap(Target onSlm) {
        if (!isUnblocked) {
            return 0;
        }
        double partUm = onSlm.shape().map(shape -> shape.cover().radiusUm()).orElse(0.0);
        return onSlm.cover().stream()
                .mapToDouble(at -> focusSize.overlap(
                        new SamplePoint(Math.max(0, at.lateralDistanceUm(BlockShadow.AXIS) - partUm), 0, at.zUm()),
                        BlockShadow.AXIS))
                .max()
                .orElse(0);
    }

    /** Whether a lone focus would be noticeably stronger or weaker for it there. */
    boolean disturbs(SamplePoint at) {
        var lone = new Target(at, 1, "");
        return !isBlank(List.of(lone)) && interference(lone, 1) > 0.02;
    }
}
