package org.holostim.controller.protocol;

import java.util.List;
import java.util.function.UnaryOperator;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.rig.SamplePoint;

/** What one hologram should do, and how to solve it. */
public record Foci(List<Target> targets, Recipe recipe, double budgetMs) {
    public Foci {
        targets = List.copyOf(targets);
    }

    public Foci mapped(UnaryOperator<SamplePoint> map) {
        return new Foci(targets.stream().map(target -> target.mapped(map)).toList(), recipe, budgetMs);
    }

    public boolean hasShapes() {
        return Target.haveShapes(targets);
    }

    /** How many points it counts as against the limits on memory and on the time that its checks take. */
    public int size() {
        return targets.stream()
                .mapToInt(target -> target.shape()
                        .map(shape -> Math.max(
                                1,
                                Math.max(
                                        target.pixels() / 100,
                                        shape.cover().centres().size() / 4)))
                        .orElse(1))
                .sum();
    }

    /** The command's field for one of them. */
    public String field(int index) {
        return (targets.get(index).pixels() > 0 ? "image[" : "targets[") + index + "]";
    }

    public double totalPowerMw() {
        return targets.stream().mapToDouble(Target::powerMw).sum();
    }
}
