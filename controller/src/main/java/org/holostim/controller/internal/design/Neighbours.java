package org.holostim.controller.internal.design;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.rig.SamplePoint;

/** Knows which cells lie close enough to each one to be fired by its light: those within two standard deviations. */
final class Neighbours {
    private static final double MOST_SIGMAS = 2;

    /** @param chance relative to that of the target itself */
    record Near(int cell, int target, double chance) {}

    private final List<List<Near>> byCell;

    Neighbours(List<Target> cells, Experiment.Spread spread) {
        byCell = Stream.<List<Near>>generate(ArrayList::new).limit(cells.size()).toList();
        int[] byX = IntStream.range(0, cells.size())
                .boxed()
                .sorted(Comparator.comparingDouble(n -> cells.get(n).at().xUm()))
                .mapToInt(n -> n)
                .toArray();
        for (int i = 0; i < byX.length; i++) {
            SamplePoint one = cells.get(byX[i]).at();
            for (int j = i + 1;
                    j < byX.length && cells.get(byX[j]).at().xUm() - one.xUm() <= MOST_SIGMAS * spread.acrossUm();
                    j++) {
                SamplePoint other = cells.get(byX[j]).at();
                double sigmas = Math.hypot(
                        one.lateralDistanceUm(other) / spread.acrossUm(), (one.zUm() - other.zUm()) / spread.deepUm());
                if (sigmas <= MOST_SIGMAS) {
                    double chance = Math.exp(-sigmas * sigmas / 2);
                    byCell.get(byX[i]).add(new Near(byX[j], byX[i], chance));
                    byCell.get(byX[j]).add(new Near(byX[i], byX[j], chance));
                }
            }
        }
    }

    /** Returns each other cell near a group once, with the target that is closest to it. */
    List<Near> of(Collection<Integer> group) {
        Set<Integer> members = Set.copyOf(group);
        Map<Integer, Near> closest = new TreeMap<>();
        for (int target : group) {
            for (Near near : byCell.get(target)) {
                if (!members.contains(near.cell())) {
                    closest.merge(near.cell(), near, BinaryOperator.maxBy(Comparator.comparingDouble(Near::chance)));
                }
            }
        }
        return List.copyOf(closest.values());
    }

    /** Says by how many a group's neighbours would grow with a cell, where {@code touched} has its cells and neighbours. */
    int added(int cell, Set<Integer> touched) {
        return (int) byCell.get(cell).stream()
                        .filter(near -> !touched.contains(near.cell()))
                        .count()
                - (touched.contains(cell) ? 1 : 0);
    }

    void touch(int cell, Set<Integer> touched) {
        touched.add(cell);
        byCell.get(cell).forEach(near -> touched.add(near.cell()));
    }
}
