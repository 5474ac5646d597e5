package org.holostim.controller.internal.design;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.light.Bounds;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.SamplePoint;

/** Deals cells into groups that each fit one field of the SLM. */
final class Groups {
    /** Where neighbours are to be avoided, this many cells are drawn for each place in a random group, and the one that adds fewest is taken. */
    private static final int DRAWS = 12;

    private final Experiment.Grouping wanted;
    private final Neighbours neighbours;
    private final Random random;
    private final List<SamplePoint> onSlm;
    private final double widthUm;

    /** A group may span {@code widthUm} each way, in the terms that {@code map} gives the SLM. */
    Groups(Experiment experiment, Neighbours neighbours, Random random, FieldMap map, double widthUm) {
        wanted = experiment.grouping();
        this.neighbours = neighbours;
        this.random = random;
        this.widthUm = widthUm;
        // Only the map's linear part holds far outside its own field.
        onSlm = experiment.cells().stream()
                .map(Target::at)
                .map(at -> new SamplePoint(
                        map.x().get(1) * at.xUm() + map.x().get(2) * at.yUm(),
                        map.y().get(1) * at.xUm() + map.y().get(2) * at.yUm(),
                        0))
                .toList();
    }

    List<List<Integer>> of(List<Integer> reachable) {
        List<List<Integer>> groups = new ArrayList<>();
        if (wanted.method() == Experiment.Method.CLUSTERED) {
            split(reachable, groups);
            if (wanted.count().orElse(0) > groups.size()) {
                throw new Problem(
                        "groups.count is %d, but the cells make only %d clusters; groups that are random may share cells"
                                .formatted(wanted.count().getAsInt(), groups.size()));
            }
        } else {
            do {
                deal(reachable, groups);
            } while (groups.size() < wanted.count().orElse(0));
        }
        if (wanted.count().isEmpty()) {
            return groups;
        }
        Collections.shuffle(groups, random);
        Comparator<List<Integer>> fullFirst = Comparator.comparingInt(group -> -group.size());
        groups.sort(
                wanted.avoidsNeighbours()
                        ? fullFirst.thenComparingInt(
                                group -> neighbours.of(group).size())
                        : fullFirst);
        return groups.subList(0, wanted.count().getAsInt());
    }

    /** Cuts a strip of whole groups off the longer side, as wide as makes them square. What is too wide for one is halved. */
    private void split(List<Integer> some, List<List<Integer>> groups) {
        Bounds box = box(some);
        if (some.size() <= wanted.size() && fits(box)) {
            groups.add(some);
            return;
        }
        boolean across = box.high().xUm() - box.low().xUm()
                >= box.high().yUm() - box.low().yUm();
        ToDoubleFunction<Integer> place =
                cell -> across ? onSlm.get(cell).xUm() : onSlm.get(cell).yUm();
        List<Integer> sorted =
                some.stream().sorted(Comparator.comparingDouble(place)).toList();
        double middle = (place.applyAsDouble(sorted.getFirst()) + place.applyAsDouble(sorted.getLast())) / 2;
        int count = Math.ceilDiv(some.size(), wanted.size());
        double widthRatio = (box.high().xUm() - box.low().xUm() + 1)
                / (box.high().yUm() - box.low().yUm() + 1);
        int strips = Math.clamp(
                Math.round(Math.sqrt(count * (across ? widthRatio : 1 / widthRatio))), 2, Math.max(2, count));
        // Half of the strips go at once, which keeps the recursion shallow.
        int cut = count > 1
                ? Math.max(1, count * (strips / 2) / strips) * wanted.size()
                : (int) sorted.stream()
                        .filter(cell -> place.applyAsDouble(cell) < middle)
                        .count();
        split(sorted.subList(0, cut), groups);
        split(sorted.subList(cut, sorted.size()), groups);
    }

    /** Uses every cell once. A group begins with any cell, and draws the others from those that keep it within a field. */
    private void deal(List<Integer> all, List<List<Integer>> groups) {
        List<Integer> left = new ArrayList<>(all);
        Collections.shuffle(left, random);
        while (!left.isEmpty()) {
            List<Integer> group = new ArrayList<>();
            Set<Integer> touched = new HashSet<>();
            Bounds box = box(List.of(left.getLast()));
            for (int next = left.size() - 1;
                    next >= 0 && group.size() < wanted.size();
                    next = draw(left, box, touched)) {
                int cell = left.remove(/* index */ next);
                group.add(cell);
                neighbours.touch(cell, touched);
                box = grown(box, cell);
            }
            groups.add(group);
        }
    }

    /** Returns a place among the cells that are left, or −1 if none fits. They are in random order, but for where it begins. */
    private int draw(List<Integer> left, Bounds box, Set<Integer> touched) {
        int best = -1;
        int start = left.isEmpty() ? 0 : random.nextInt(left.size());
        for (int i = 0, drawn = 0; i < left.size() && drawn < (wanted.avoidsNeighbours() ? DRAWS : 1); i++) {
            int at = (start + i) % left.size();
            if (fits(grown(box, left.get(at)))) {
                drawn++;
                best = best < 0 || neighbours.added(left.get(at), touched) < neighbours.added(left.get(best), touched)
                        ? at
                        : best;
            }
        }
        return best;
    }

    private Bounds box(List<Integer> some) {
        return Bounds.around(some.stream().map(onSlm::get).toList());
    }

    private Bounds grown(Bounds box, int cell) {
        SamplePoint at = onSlm.get(cell);
        return new Bounds(
                new SamplePoint(
                        Math.min(box.low().xUm(), at.xUm()), Math.min(box.low().yUm(), at.yUm()), 0),
                new SamplePoint(
                        Math.max(box.high().xUm(), at.xUm()),
                        Math.max(box.high().yUm(), at.yUm()),
                        0));
    }

    private boolean fits(Bounds box) {
        return Math.max(
                        box.high().xUm() - box.low().xUm(),
                        box.high().yUm() - box.low().yUm())
                <= widthUm;
    }
}
