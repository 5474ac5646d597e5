package org.holostim.controller.safety;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.holostim.controller.internal.light.Crowding;
import org.holostim.controller.internal.light.LitPattern;
import org.holostim.controller.internal.light.Region;
import org.holostim.controller.internal.refusal.Offenders;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.rig.Limits;

/** The limits on the light that is on at one time. Each takes the step only to name its targets. */
record PowerRules(Limits limits) {
    void judgeTarget(Step step, Region region, Offenders offenders) {
        if (region.kind() == Region.Kind.SPOT) {
            Excess.of("target_power_mw", region.mw(), limits.targetPowerMw(), "mW")
                    .ifPresent(excess ->
                            offenders.add(step, region.target(), excess.reason(powerField(step, region), "is", "")));
        }
    }

    void judgeTotal(Step step, LitPattern pattern, Offenders offenders) {
        double totalMw = 0;
        for (Region region : pattern.regions()) {
            totalMw += region.kind().isAskedFor() ? region.mw() : 0;
        }
        Excess.of("total_power_mw", totalMw, limits.totalPowerMw(), "mW")
                .ifPresent(excess ->
                        offenders.add(excess.reason(step.path() + "targets", "have a total power_mw of", "")));
    }

    void judgeIrradiance(Step step, LitPattern pattern, Offenders offenders) {
        Excess.of("peak_irradiance_mw_per_um2", pattern.peakMwPerUm2(), limits.peakIrradianceMwPerUm2(), "mW/µm²")
                .ifPresent(excess -> {
                    Region strongest = Collections.max(
                            pattern.regions().stream()
                                    .filter(region -> region.kind() != Region.Kind.REPLICA)
                                    .toList(),
                            Comparator.comparingDouble(Region::mw));
                    if (strongest.kind() == Region.Kind.ZERO_ORDER) {
                        offenders.add(excess.reason(
                                step.path() + "targets", "leave a zero order whose peak irradiance is", ""));
                    } else {
                        offenders.add(
                                step,
                                strongest.target(),
                                excess.reason(powerField(step, strongest), "makes the peak irradiance", ""));
                    }
                });
    }

    void judgeCells(Step step, LitPattern pattern, Offenders offenders) {
        for (Crowding.Crowd crowd :
                Crowding.above(limits.cellPowerMw() * Excess.ROUNDING, limits.cellDiameterUm(), pattern.regions())) {
            if (offenders.isFull()) {
                return;
            }
            List<Region> within =
                    crowd.regions().stream().map(pattern.regions()::get).toList();
            List<Region> ofTargets = within.stream()
                    .filter(region -> region.kind() != Region.Kind.ZERO_ORDER)
                    .toList();
            String strays = Stream.of(Region.Kind.REPLICA, Region.Kind.ZERO_ORDER)
                    .filter(kind -> within.stream().anyMatch(region -> region.kind() == kind))
                    .map(kind -> kind == Region.Kind.REPLICA
                            ? "; a replica counts toward that"
                            : "; the zero order counts toward that")
                    .collect(Collectors.joining());
            Reason reason = new Excess("cell_power_mw", crowd.mw(), limits.cellPowerMw(), "mW")
                    .reason(
                            ofTargets.isEmpty() ? step.path() + "targets" : powerField(step, ofTargets.getFirst()),
                            "would bring the light within one soma, around " + Excess.place(crowd.centre()) + ", to",
                            strays);
            offenders.add(reason);
            ofTargets.forEach(region -> offenders.add(step, region.target(), reason));
        }
    }

    private static String powerField(Step step, Region region) {
        return step.targetPath(region.target()) + ".power_mw";
    }
}
