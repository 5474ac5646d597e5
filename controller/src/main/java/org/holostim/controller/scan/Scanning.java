package org.holostim.controller.scan;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.SamplePoint;

/** Plans scans. The same cells and rig always give the same cycle. */
public final class Scanning {
    private Scanning() {}

    /** A cycle that keeps within the rig's limits and misses no cell, if the method finds one. */
    public static Optional<Cycle> plan(Field field, Method method, BooleanSupplier cancelled) {
        return switch (method) {
            case RASTER -> RasterScan.plan(field);
            case SSA -> SpiralScan.plan(field, Cycle.MAX_SAMPLES);
            case TOUR -> TourScan.plan(field, cancelled);
            case AUTO -> {
                Optional<Cycle> best = faster(TourScan.plan(field, cancelled), RasterScan.plan(field));
                yield cancelled.getAsBoolean()
                        ? best
                        : faster(
                                best,
                                SpiralScan.plan(field, best.map(Cycle::samples).orElse(Cycle.MAX_SAMPLES)));
            }
        };
    }

    private static Optional<Cycle> faster(Optional<Cycle> one, Optional<Cycle> other) {
        return Stream.concat(one.stream(), other.stream()).min(Comparator.comparingInt(Cycle::samples));
    }

    /** Why the galvos cannot scan a cell in this plane, if they cannot. */
    public static Optional<Reach.Objection> objection(SamplePoint cell, double planeUm, GalvoSpec spec) {
        if (Math.abs(cell.zUm() - planeUm) > spec.somaDiameterUm() / 2) {
            return Optional.of(new Reach.Objection(
                    "z_um",
                    "is %s, out of reach of a scan in the plane at %s µm"
                            .formatted(Json.plain(cell.zUm()), Json.plain(planeUm))));
        }
        return new Reach(spec.reachUm(), Double.POSITIVE_INFINITY).objection(cell, "the galvos'");
    }

    /** A scan stays in one plane: the middle of the cells' depths if that serves all, and else the median. */
    public static double planeUm(List<SamplePoint> cells, GalvoSpec spec) {
        double[] depths = cells.stream().mapToDouble(SamplePoint::zUm).sorted().toArray();
        double last = depths[depths.length - 1];
        return last - depths[0] <= spec.somaDiameterUm() ? (depths[0] + last) / 2 : depths[(depths.length - 1) / 2];
    }
}
