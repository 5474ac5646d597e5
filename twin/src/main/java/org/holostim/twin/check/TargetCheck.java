package org.holostim.twin.check;

import java.util.ArrayList;
import java.util.List;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Tolerances;

/**
 * One target, asked against delivered.
 *
 * @param deliveredAt the peak that was found, which for a target that got no light is only speckle
 * @param deliveredMw averaged over the lit time
 * @param faults the tolerances that it breaks, in words
 */
public record TargetCheck(int index, Target asked, SamplePoint deliveredAt, double deliveredMw, List<String> faults) {
    static TargetCheck of(
            int index,
            Target asked,
            SamplePoint deliveredAt,
            double deliveredMw,
            double weakestMw,
            Tolerances tolerances) {
        var bare = new TargetCheck(index, asked, deliveredAt, deliveredMw, List.of());
        List<String> faults = new ArrayList<>();
        if (!(bare.lateralErrorUm() <= tolerances.lateralUm())) {
            faults.add("lateral");
        }
        if (!(Math.abs(bare.axialErrorUm()) <= tolerances.axialUm())) {
            faults.add("axial");
        }
        // A target that should stay dark has no power of its own to take a percentage of.
        if (!(Math.abs(deliveredMw - asked.powerMw())
                <= tolerances.powerPercent() / 100 * (asked.isLit() ? asked.powerMw() : weakestMw))) {
            faults.add("power");
        }
        return new TargetCheck(index, asked, deliveredAt, deliveredMw, faults);
    }

    public boolean passed() {
        return faults.isEmpty();
    }

    public double lateralErrorUm() {
        return deliveredAt.lateralDistanceUm(asked.at());
    }

    public double axialErrorUm() {
        return deliveredAt.zUm() - asked.at().zUm();
    }

    /** 0 for a target that should stay dark. */
    public double powerErrorPercent() {
        return asked.isLit() ? 100 * (deliveredMw / asked.powerMw() - 1) : 0;
    }
}
