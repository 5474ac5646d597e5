package org.holostim.twin.check;

import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.holostim.sim.optics.Light;

/**
 * One stimulus, as the sample saw it.
 *
 * @param onsetMs from the start of its session
 * @param cut whether the controller ended it early
 * @param askedLitMs the time that its pulses should have added up to
 * @param inSampleMw all light in the sample, on targets or not
 * @param light while it was steadiest, for pictures
 */
public record StimulusCheck(
        String id,
        int step,
        double onsetMs,
        boolean cut,
        double askedLitMs,
        double litMs,
        double laserMw,
        double inSampleMw,
        List<TargetCheck> targets,
        Light light) {
    private static final double LIT_TIME_TOLERANCE = 0.01;

    public boolean isLitTimeRight() {
        return litMs <= (1 + LIT_TIME_TOLERANCE) * askedLitMs
                && (cut || litMs >= (1 - LIT_TIME_TOLERANCE) * askedLitMs);
    }

    public boolean passed() {
        return isLitTimeRight() && targets.stream().allMatch(TargetCheck::passed);
    }

    public double worst(ToDoubleFunction<TargetCheck> error) {
        return targets.stream()
                .mapToDouble(target -> Math.abs(error.applyAsDouble(target)))
                .max()
                .orElse(0);
    }

    public List<TargetCheck> worstFirst() {
        return targets.stream()
                .sorted(Comparator.comparingDouble(TargetCheck::severity).reversed())
                .toList();
    }
}
