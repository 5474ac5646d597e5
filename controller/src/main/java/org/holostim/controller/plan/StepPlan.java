package org.holostim.controller.plan;

import java.util.List;
import org.holostim.controller.protocol.Step;

/**
 * One stimulus, ready to play.
 *
 * @param expectedMw what each target should really get
 * @param tissueMw all the light that may enter the tissue, stray light too
 */
public record StepPlan(
        Step step,
        Solution solution,
        List<Double> expectedMw,
        double laserMw,
        double tissueMw,
        double volts,
        PulseTrain train) {
    public double targetsMw() {
        return expectedMw.stream().mapToDouble(Double::doubleValue).sum();
    }
}
