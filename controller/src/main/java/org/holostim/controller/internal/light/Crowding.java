package org.holostim.controller.internal.light;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.holostim.drivers.rig.SamplePoint;
import org.jspecify.annotations.Nullable;

/**
 * Finds the balls of a soma's size that hold more than a given power, wherever their centres may lie.
 *
 * <p>Light is summed in cubes one soma wide, and any ball lies within the eight around some corner. Only where those eight
 * hold too much are the possible centres halved again and again, until a box of them is known to be safe or is tiny.
 */
public final class Crowding {
    /** Enough to weigh a soma to a few percent, even in a picture that fills the field. */
    private static final int MOST_GRAINS = 500_000;

    /** Foci a whole diameter apart never count as one soma's, and those closer by a few times this always do. */
    private static final double PRECISION_UM = 0.01;

    /** After so many looks at a grain, the first ball that is over the limit will do for each cube, and not only its worst. */
    private static final long THOROUGH_LOOKS = 20_000_000;

    /**
     * A ball that holds too much.
     *
     * @param centre that of its light
     * @param regions the indices of those that light it, in rising order
     */
    public record Crowd(SamplePoint centre, double mw, List<Integer> regions) {}

    private final Grains grains;
    private final double diameterUm;
    private final double radiusUm2;
    private final double limitMw;
    private long looks;
    private double mostMw;
    private double @Nullable [] worst;

    private Crowding(Grains grains, double diameterUm, double limitMw) {
        this.grains = grains;
        this.diameterUm = diameterUm;
        this.limitMw = limitMw;
        radiusUm2 = Math.pow(diameterUm / 2 - 2 * PRECISION_UM, 2);
    }

    /** The worst first. */
    public static List<Crowd> above(double limitMw, double diameterUm, List<Region> regions) {
        double totalMw = 0;
        for (Region region : regions) {
            totalMw += region.mw();
        }
        return totalMw <= limitMw
                ? List.of()
                : above(limitMw, diameterUm, new Grains(regions, MOST_GRAINS, Optional.empty()));
    }

    /** The worst first. */
    public static List<Crowd> above(double limitMw, double diameterUm, Grains grains) {
        return new Crowding(grains, diameterUm, limitMw).find();
    }

    private List<Crowd> find() {
        var cubes = new CubeIndex();
        double[] cubeMw = new double[grains.size()];
        // Each cube's grains form a chain, in which 0 is the end and n + 1 is grain n.
        int[] first = new int[grains.size()];
        int[] next = new int[grains.size()];
        for (int grain = 0; grain < grains.size(); grain++) {
            int cube = cubes.put(CubeIndex.key(cube(grain, 0), cube(grain, 1), cube(grain, 2)));
            cubeMw[cube] += grains.mw(grain);
            next[grain] = first[cube];
            first[cube] = grain + 1;
        }
        // Eight cubes can only hold too much if one of them has over an eighth of it.
        var corners = new CubeIndex();
        for (int cube = 0; cube < cubes.size(); cube++) {
            for (int way = 0; way < 8 && 8 * cubeMw[cube] > limitMw; way++) {
                corners.put(CubeIndex.neighbour(cubes.keyOf(cube), way, 1));
            }
        }
        List<Crowd> crowds = new ArrayList<>();
        int[] around = new int[8];
        for (int corner = 0; corner < corners.size(); corner++) {
            double mw = 0;
            for (int way = 0; way < 8; way++) {
                around[way] = cubes.find(CubeIndex.neighbour(corners.keyOf(corner), way, -1));
                mw += around[way] < 0 ? 0 : cubeMw[around[way]];
            }
            if (mw > limitMw) {
                int[] near = Arrays.stream(around)
                        .filter(cube -> cube >= 0)
                        .flatMap(cube -> IntStream.iterate(first[cube], link -> link > 0, link -> next[link - 1]))
                        .map(link -> link - 1)
                        .toArray();
                worstAround(corners.keyOf(corner), near).ifPresent(crowds::add);
            }
        }
        crowds.sort(Comparator.comparingDouble(Crowd::mw).reversed());
        return crowds;
    }

    private long cube(int grain, int axis) {
        return (long) Math.floor(grains.um(grain, axis) / diameterUm);
    }

    /** A ball loses nothing by moving its centre in among its grains, so the box of centres need not reach past them. */
    private Optional<Crowd> worstAround(long corner, int[] near) {
        double[] low = new double[3];
        double[] high = new double[3];
        for (int axis = 0; axis < 3; axis++) {
            int along = axis;
            DoubleSummaryStatistics spread = Arrays.stream(near)
                    .mapToDouble(grain -> grains.um(grain, along))
                    .summaryStatistics();
            double cornerUm = diameterUm * CubeIndex.along(corner, axis);
            low[axis] = Math.max(spread.getMin(), cornerUm - diameterUm / 2);
            high[axis] = Math.min(spread.getMax(), cornerUm + diameterUm / 2);
            if (!(low[axis] <= high[axis])) {
                return Optional.empty();
            }
        }
        mostMw = limitMw;
        worst = null;
        search(low, high, near, near.length, 0);
        return Optional.ofNullable(worst).map(centre -> crowd(new SamplePoint(centre[0], centre[1], centre[2]), near));
    }

    /** It reorders the first {@code count} grains, which are those that only some centres in the box may hold. */
    private void search(double[] low, double[] high, int[] near, int count, double certainMw) {
        if (worst != null && looks > THOROUGH_LOOKS) {
            return;
        }
        looks += count;
        double heldMw = certainMw;
        double doubtfulMw = 0;
        int doubtful = 0;
        for (int i = 0; i < count; i++) {
            int grain = near[i];
            double nearestUm2 = 0;
            double furthestUm2 = 0;
            for (int axis = 0; axis < 3; axis++) {
                double below = low[axis] - grains.um(grain, axis);
                double above = grains.um(grain, axis) - high[axis];
                double gap = below > 0 ? below : above > 0 ? above : 0;
                double span = below < above ? below : above;
                nearestUm2 += gap * gap;
                furthestUm2 += span * span;
            }
            if (furthestUm2 <= radiusUm2) {
                heldMw += grains.mw(grain);
            } else if (nearestUm2 <= radiusUm2) {
                doubtfulMw += grains.mw(grain);
                near[i] = near[doubtful];
                near[doubtful++] = grain;
            }
        }
        // A sum in another order differs by its rounding, which is no reason to look further.
        if (heldMw + doubtfulMw <= mostMw * (1 + 1e-10)) {
            return;
        }
        int longest = 0;
        for (int axis = 1; axis < 3; axis++) {
            longest = high[axis] - low[axis] > high[longest] - low[longest] ? axis : longest;
        }
        if (doubtful == 0 || high[longest] - low[longest] < PRECISION_UM) {
            mostMw = heldMw + doubtfulMw;
            worst = new double[] {(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[2] + high[2]) / 2};
            return;
        }
        double[] lowerEnd = high.clone();
        double[] upperStart = low.clone();
        lowerEnd[longest] = (low[longest] + high[longest]) / 2;
        upperStart[longest] = lowerEnd[longest];
        search(low, lowerEnd, near, doubtful, heldMw);
        search(upperStart, high, near, doubtful, heldMw);
    }

    private Crowd crowd(SamplePoint centre, int[] near) {
        int[] held = Arrays.stream(near)
                .filter(grain -> centre.distanceUm(
                                new SamplePoint(grains.um(grain, 0), grains.um(grain, 1), grains.um(grain, 2)))
                        < diameterUm / 2)
                .toArray();
        double mw = Arrays.stream(held).mapToDouble(grains::mw).sum();
        IntToDoubleFunction mean = axis -> Arrays.stream(held)
                        .mapToDouble(grain -> grains.um(grain, axis) * grains.mw(grain))
                        .sum()
                / mw;
        return new Crowd(
                new SamplePoint(mean.applyAsDouble(0), mean.applyAsDouble(1), mean.applyAsDouble(2)),
                mostMw,
                Arrays.stream(held)
                        .map(grains::region)
                        .distinct()
                        .sorted()
                        .boxed()
                        .toList());
    }
}
