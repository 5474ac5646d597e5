package org.holostim.twin.check;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Tolerances;

/**
 * One target, asked against delivered.
 *
 * @param deliveredAt the peak that was found, which for a target that got no light is only speckle
 * @param deliveredMw averaged over the lit time
 * @param severity its largest error, over that error's tolerance
 * @param faults the tolerances that it breaks, in words
 * @param figures further ones that its engine has, by their names in the report
 */
public record TargetCheck(
        int index,
        Target asked,
        SamplePoint deliveredAt,
        double deliveredMw,
        double severity,
        List<String> faults,
        Map<String, Double> figures) {
    static TargetCheck of(
            int index,
            Target asked,
            SamplePoint deliveredAt,
            double deliveredMw,
            double weakestMw,
            Tolerances tolerances) {
        // A target that should stay dark has no power of its own to take a percentage of.
        double allowedMw = tolerances.powerPercent() / 100 * (asked.isLit() ? asked.powerMw() : weakestMw);
        Map<String, Double> used = new LinkedHashMap<>();
        used.put("lateral", deliveredAt.lateralDistanceUm(asked.at()) / tolerances.lateralUm());
        used.put("axial", Math.abs(deliveredAt.zUm() - asked.at().zUm()) / tolerances.axialUm());
        used.put("power", Math.abs(deliveredMw - asked.powerMw()) / allowedMw);
        List<String> faults = used.entrySet().stream()
                .filter(share -> !(share.getValue() <= 1))
                .map(Map.Entry::getKey)
                .toList();
        return new TargetCheck(
                index, asked, deliveredAt, deliveredMw, Collections.max(used.values()), faults, Map.of());
    }

    /** With one more figure, which is a fault if it uses more than all of its tolerance. */
    TargetCheck with(String name, double value, String fault, double used) {
        Map<String, Double> more = new TreeMap<>(figures);
        more.put(name, value);
        return new TargetCheck(
                index,
                asked,
                deliveredAt,
                deliveredMw,
                Math.max(severity, used),
                used <= 1
                        ? faults
                        : Stream.concat(faults.stream(), Stream.of(fault)).toList(),
                more);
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
