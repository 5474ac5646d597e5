package org.holostim.twin.check;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.holostim.controller.internal.light.Crowding;
import org.holostim.controller.internal.light.Extent;
import org.holostim.controller.internal.light.Footprint;
import org.holostim.controller.internal.light.Region;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.KeepOut;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.jspecify.annotations.Nullable;

/** Holds the light that was measured against the rig's limits for a soma and for the keep-out volumes. */
final class LimitMeter {
    /** The twin's own powers are good to a percent or two, and a target may be asked for at the very limit. */
    static final double MEASURED = 1.03;

    /** Its places are good to this. */
    private static final double PLACE_UM = 0.1;

    private final Rig rig;
    private final Map<KeepOut, Map.Entry<Spot.Source, Double>> trespasses = new LinkedHashMap<>();
    private Crowding.@Nullable Crowd fullest;

    LimitMeter(Rig rig) {
        this.rig = rig;
    }

    /** Takes light that is on at one time, and every way in which the galvos and the laser then moved it. */
    LimitMeter add(List<Spot> spots, List<GalvoPath.Move> moves) {
        GalvoPath.Move brightest = Collections.max(moves, Comparator.comparingDouble(GalvoPath.Move::gain));
        List<Region> regions = spots.stream()
                .map(spot -> new Region(
                        Region.Kind.SPOT,
                        0,
                        brightest.gain() * spot.mw(),
                        new Footprint(
                                moved(spot, brightest), Optional.empty(), Extent.POINT, UnaryOperator.identity())))
                .toList();
        Crowding.above(MEASURED * rig.limits().cellPowerMw(), rig.limits().cellDiameterUm(), regions).stream()
                .findFirst()
                .filter(crowd -> fullest == null || crowd.mw() > fullest.mw())
                .ifPresent(crowd -> fullest = crowd);
        double furthestUm = GalvoPath.Move.furthestUm(moves);
        for (KeepOut volume : rig.keepOuts()) {
            List<Spot> near = spots.stream()
                    .filter(spot -> volume.depthUm(spot.at()) + furthestUm > PLACE_UM)
                    .toList();
            moves.forEach(move -> weigh(near, move, volume));
        }
        return this;
    }

    private static SamplePoint moved(Spot spot, GalvoPath.Move move) {
        return spot.at().plus(move.by().xUm(), move.by().yUm(), move.by().zUm());
    }

    /** A target's own focus may not be in a volume at all. Any other light may, up to the limit for strays. */
    private void weigh(List<Spot> spots, GalvoPath.Move move, KeepOut volume) {
        Map<Spot.Source, Double> inside = new HashMap<>();
        for (Spot spot : spots) {
            if (volume.depthUm(moved(spot, move)) > PLACE_UM) {
                inside.merge(spot.source(), move.gain() * spot.mw(), Double::sum);
            }
        }
        inside.forEach((source, mw) -> {
            if (mw
                    > (source.stray().isEmpty() && source.isFocus()
                            ? 0
                            : MEASURED * rig.limits().keepOutMw())) {
                trespasses.merge(
                        volume,
                        Map.entry(source, mw),
                        (one, other) -> one.getValue() >= other.getValue() ? one : other);
            }
        });
    }

    /** The worst in a soma and in each volume, in words. */
    List<String> breaches() {
        List<String> breaches = new ArrayList<>();
        if (fullest != null) {
            breaches.add("the soma around (%s, %s, %s) µm gets %s mW, and cell_power_mw is %s"
                    .formatted(
                            Math.round(fullest.centre().xUm()),
                            Math.round(fullest.centre().yUm()),
                            Math.round(fullest.centre().zUm()),
                            brief(fullest.mw()),
                            Json.plain(rig.limits().cellPowerMw())));
        }
        trespasses.forEach((volume, light) -> breaches.add("%s puts %s mW into the keep-out volume %s"
                .formatted(
                        light.getKey().stray().map(Stray.Kind::words).orElse("a target"),
                        brief(light.getValue()),
                        Json.quoted(volume.name()))));
        return breaches;
    }

    static String brief(double value) {
        return Json.plain(new BigDecimal(value).round(new MathContext(3)).doubleValue());
    }
}
