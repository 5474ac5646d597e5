package org.holostim.controller.plan;

import java.util.List;
import java.util.Optional;
import org.holostim.controller.protocol.Step;

/**
 * One stimulus, ready to play. Where the power varies within a flash, the last two powers are means over the brightest flash.
 *
 * @param solution what the SLM must show; empty if the beam does not pass it
 * @param expectedMw what each target should really get while it is lit
 * @param laserMw the most that the modulator passes
 * @param targetsMw the light on all targets together
 * @param tissueMw all the light that may enter the tissue, stray light too
 */
public record StepPlan(
        Step step,
        Optional<Solution> solution,
        List<Double> expectedMw,
        double laserMw,
        double targetsMw,
        double tissueMw,
        PulseTrain train,
        Drive drive) {
    /** With the step as the client gave it, in place of the one that was sent to the engine. */
    public StepPlan asked(Step given) {
        return new StepPlan(given, solution, expectedMw, laserMw, targetsMw, tissueMw, train, drive);
    }
}
