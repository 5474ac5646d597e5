package org.holostim.controller.safety;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.internal.light.Bounds;
import org.holostim.controller.internal.light.Crowding;
import org.holostim.controller.internal.light.Footprint;
import org.holostim.controller.internal.light.Grains;
import org.holostim.controller.internal.light.LitPattern;
import org.holostim.controller.internal.light.Region;
import org.holostim.controller.internal.refusal.Offenders;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.rig.KeepOut;
import org.holostim.drivers.rig.Limits;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.SamplePoint;

/**
 * Holds light out of the keep-out volumes. A volume may be a vessel that moves with the tissue or a pipette that does not, so
 * the light is judged both where it is and where it would be with the tissue at rest.
 */
record KeepOutRules(List<KeepOut> volumes, Limits limits) {
    /** Enough to say what part of a shape's replica is in a volume. */
    private static final int MOST_GRAINS = 20_000;

    /** A soma can lie across four copies of a pattern. */
    private static final int COPIES_AT_A_CORNER = 4;

    private static List<UnaryOperator<SamplePoint>> frames(Pose pose) {
        return pose.isAtRest() ? List.of(UnaryOperator.identity()) : List.of(UnaryOperator.identity(), pose::atRest);
    }

    /** No part of a target's light may touch a volume, however weak it is. */
    void judgeTarget(Step step, Region region, Pose pose, Offenders offenders) {
        if (volumes.isEmpty() || !region.kind().isAskedFor() || region.mw() == 0) {
            return;
        }
        KeepOut deepest = null;
        double deepestUm = 0;
        for (UnaryOperator<SamplePoint> frame : frames(pose)) {
            Footprint footprint = region.through(frame).footprint();
            Bounds bounds = footprint.bounds();
            for (KeepOut volume : volumes) {
                double depthUm = bounds.touches(volume) ? footprint.depthUm(volume) : -1;
                if (!(depthUm < 0) && (deepest == null || depthUm > deepestUm)) {
                    deepest = volume;
                    deepestUm = depthUm;
                }
            }
        }
        if (deepest != null) {
            var reason = Reason.inField(
                    Code.LIMIT,
                    step.targetPath(region.target()),
                    (region.footprint().isSwept() ? "is swept to " : "lies ") + Json.plain(rounded(deepestUm))
                            + " µm inside the keep-out volume " + Json.quoted(deepest.name()));
            offenders.add(step, region.target(), inVolume(reason, deepest, deepestUm));
        }
    }

    /** No stray focus may put more than the limit into a volume, and those within one soma of each other count as one. */
    void judgeStrays(Step step, LitPattern pattern, Pose pose, Offenders offenders) {
        for (UnaryOperator<SamplePoint> frame :
                volumes.isEmpty() ? List.<UnaryOperator<SamplePoint>>of() : frames(pose)) {
            List<Region> near = Stream.concat(
                            pattern.regions().stream()
                                    .filter(region -> region.kind().isStray()),
                            pattern.distant()
                                    .within(
                                            bounds -> volumes.stream().anyMatch(bounds.through(frame)::touches),
                                            limits.keepOutMw() / COPIES_AT_A_CORNER))
                    .filter(region -> region.mw() > 0)
                    .map(region -> region.through(frame))
                    .toList();
            if (Excess.exceeds(near.stream().mapToDouble(Region::mw).sum(), limits.keepOutMw())) {
                List<Bounds> bounds =
                        near.stream().map(region -> region.footprint().bounds()).toList();
                for (KeepOut volume : volumes) {
                    judgeStrays(
                            step,
                            IntStream.range(0, near.size())
                                    .filter(n -> bounds.get(n).touches(volume))
                                    .mapToObj(near::get)
                                    .toList(),
                            volume,
                            offenders);
                }
            }
        }
    }

    private void judgeStrays(Step step, List<Region> strays, KeepOut volume, Offenders offenders) {
        var inside = new Grains(strays, MOST_GRAINS, Optional.of(volume));
        double[] mw = inside.mwByRegion(strays.size());
        for (Crowding.Crowd crowd :
                Crowding.above(limits.keepOutMw() * Excess.ROUNDING, limits.cellDiameterUm(), inside)) {
            crowd.regions().forEach(n -> mw[n] = Math.max(mw[n], crowd.mw()));
        }
        IntStream.range(0, mw.length)
                .filter(n -> Excess.exceeds(mw[n], limits.keepOutMw()))
                .boxed()
                .sorted(Comparator.comparingDouble(n -> -mw[n]))
                .takeWhile(_ -> !offenders.isFull())
                .forEachOrdered(n -> refuse(step, strays.get(n), mw[n], volume, offenders));
    }

    private void refuse(Step step, Region stray, double mw, KeepOut volume, Offenders offenders) {
        boolean isReplica = stray.kind() == Region.Kind.REPLICA;
        Reason reason = new Excess("keep_out_mw", mw, limits.keepOutMw(), "mW")
                .reason(
                        isReplica ? step.targetPath(stray.target()) : step.path() + "targets",
                        (isReplica ? "has a replica at " : "leave a zero order at ")
                                + Excess.place(stray.footprint().centre()) + ", where the keep-out volume "
                                + Json.quoted(volume.name()) + " would get",
                        "");
        inVolume(reason, volume, Math.max(0, stray.footprint().depthUm(volume)))
                .details()
                .put("stray", isReplica ? "replica" : "zero_order");
        if (isReplica) {
            offenders.add(step, stray.target(), reason);
        } else {
            offenders.add(reason);
        }
    }

    private static Reason inVolume(Reason reason, KeepOut volume, double depthUm) {
        reason.details().put("limit", "keep_out").put("volume", volume.name()).put("depth_um", rounded(depthUm));
        return reason;
    }

    /** Depths are found to a thousandth of a micrometre. */
    private static double rounded(double um) {
        return Double.isFinite(um) ? Math.rint(1000 * um) / 1000 : 0;
    }
}
