package org.holostim.twin.check;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.holostim.controller.internal.light.Bounds;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.sim.optics.Focus;
import org.holostim.sim.optics.Light;

/** The copies that the SLM's grid of pixels makes of the light that was found within its field. */
final class Replicas {
    private static final int MOST_ORDERS = 8;
    private static final int MOST_LISTED = 12;

    /** A weaker replica is not worth a place in the report. */
    private static final double LISTED_SHARE = 1e-3;

    private final List<Spot> spots = new ArrayList<>();

    /**
     * The first orders are the strongest, and only they can share a soma with a target. Of the others, it keeps those that the
     * galvos could take into a keep-out volume by moving no further than {@code sweptUm}.
     */
    Replicas(Light light, List<Spot> originals, double sweptUm, Rig rig) {
        if (originals.isEmpty()) {
            return;
        }
        Bounds field = Bounds.around(originals.stream().map(Spot::at).toList());
        for (int across = -MOST_ORDERS; across <= MOST_ORDERS; across++) {
            for (int down = -MOST_ORDERS; down <= MOST_ORDERS; down++) {
                int order = Math.max(Math.abs(across), Math.abs(down));
                // Twice the field's length leaves room for a calibration that stretches it out there.
                if (order == 1
                        || (order > 1
                                && !rig.keepOuts().isEmpty()
                                && isNearAVolume(
                                        light.replica(new Focus(field.low(), 1), across, down),
                                        2 * field.low().distanceUm(field.high()) + sweptUm,
                                        rig))) {
                    for (Spot spot : originals) {
                        Focus copy = light.replica(new Focus(spot.at(), spot.mw()), across, down);
                        if (copy.share() > 0 && (order == 1 || isNearAVolume(copy, sweptUm, rig))) {
                            spots.add(new Spot(
                                    new Spot.Source(
                                            spot.source().number(),
                                            across,
                                            down,
                                            Optional.of(Stray.Kind.REPLICA),
                                            spot.source().isFocus()),
                                    copy.at(),
                                    copy.share()));
                        }
                    }
                }
            }
        }
    }

    private static boolean isNearAVolume(Focus focus, double withinUm, Rig rig) {
        return rig.keepOuts().stream().anyMatch(volume -> volume.depthUm(focus.at()) + withinUm >= 0);
    }

    List<Spot> spots() {
        return spots;
    }

    /** The strongest, each as one focus at the middle of its light, among the other strays. */
    List<Stray> among(List<Stray> others, double strongestTargetMw, Rig rig) {
        Stream<Stray> replicas = spots.stream()
                .collect(Collectors.groupingBy(Spot::source, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(Replicas::whole)
                .filter(whole -> whole.share() >= LISTED_SHARE * strongestTargetMw)
                .sorted(Comparator.comparingDouble(Focus::share).reversed())
                .limit(MOST_LISTED)
                .map(whole -> Stray.of(Stray.Kind.REPLICA, whole.at(), whole.share(), rig));
        return Stream.concat(others.stream(), replicas)
                .sorted(Comparator.comparingDouble(Stray::powerMw).reversed())
                .toList();
    }

    private static Focus whole(List<Spot> parts) {
        double mw = parts.stream().mapToDouble(Spot::mw).sum();
        var middle = new SamplePoint(0, 0, 0);
        for (Spot part : parts) {
            middle = middle.plus(
                    part.at().xUm() * part.mw() / mw,
                    part.at().yUm() * part.mw() / mw,
                    part.at().zUm() * part.mw() / mw);
        }
        return new Focus(middle, mw);
    }
}
