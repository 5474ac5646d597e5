package org.holostim.twin.check;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.sim.optics.Focus;
import org.holostim.sim.optics.Light;

/** Finds the points whose light has one peak between them, which each would otherwise claim in full. */
final class MergedFoci {
    private MergedFoci() {}

    /** For each target, the lit ones that were found at its peak. It is alone there unless foci have merged. */
    static List<List<Integer>> of(List<Target> targets, List<Focus> found, Light light) {
        double widthUm = light.focalWidthUm();
        double depthUm = light.focalDepthUm();
        List<List<Integer>> groups = IntStream.range(0, targets.size())
                .<List<Integer>>mapToObj(n -> new ArrayList<>(List.of(n)))
                .collect(Collectors.toCollection(ArrayList::new));
        List<Integer> leaders = new ArrayList<>();
        IntStream.range(0, targets.size())
                .filter(n -> targets.get(n).isLit())
                .boxed()
                .sorted(Comparator.comparingDouble(n -> found.get(n).at().xUm()))
                .forEachOrdered(n -> {
                    SamplePoint at = found.get(n).at();
                    leaders.reversed().stream()
                            .takeWhile(
                                    leader -> at.xUm() - found.get(leader).at().xUm() < widthUm)
                            .filter(leader -> at.lateralDistanceUm(
                                                    found.get(leader).at())
                                            < widthUm
                                    && Math.abs(at.zUm()
                                                    - found.get(leader).at().zUm())
                                            < depthUm)
                            .findFirst()
                            .ifPresentOrElse(
                                    leader -> {
                                        groups.get(leader).add(n);
                                        groups.set(n, groups.get(leader));
                                    },
                                    () -> leaders.add(n));
                });
        return groups;
    }
}
