package org.holostim.controller.protocol;

import java.util.List;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Target;

/** What one hologram should do, and how to solve it. */
public record Foci(List<Target> targets, Recipe recipe, double budgetMs) {
    public Foci {
        targets = List.copyOf(targets);
    }

    public double totalPowerMw() {
        return targets.stream().mapToDouble(Target::powerMw).sum();
    }
}
