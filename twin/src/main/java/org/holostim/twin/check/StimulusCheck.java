package org.holostim.twin.check;

import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * One stimulus, as the sample saw it.
 *
 * @param onsetMs from the start of its session
 * @param cut whether the controller ended it early
 * @param askedLitMs the time that its light should have added up to
 */
public record StimulusCheck(
        String id,
        int step,
        String engine,
        double onsetMs,
        boolean cut,
        double askedLitMs,
        double litMs,
        double laserMw,
        Seen seen) {
    /**
     * What an engine's meter found.
     *
     * @param inSampleMw all light in the sample, on targets or not
     * @param targets without any that a cut left unvisited
     */
    public record Seen(double inSampleMw, List<TargetCheck> targets, List<Evidence> evidence) {}

    private static final double LIT_TIME_TOLERANCE = 0.01;

    public List<TargetCheck> targets() {
        return seen.targets();
    }

    public boolean isLitTimeRight() {
        return litMs <= (1 + LIT_TIME_TOLERANCE) * askedLitMs
                && (cut || litMs >= (1 - LIT_TIME_TOLERANCE) * askedLitMs);
    }

    public boolean passed() {
        return isLitTimeRight()
                && targets().stream().allMatch(TargetCheck::passed)
                && seen.evidence().stream().allMatch(Evidence::passed);
    }

    /** A scan may cross a soma anywhere, so its places are no errors. */
    public boolean aimsAtCentres() {
        return !engine.equals("scan");
    }

    /** All at once from a hologram, and otherwise one at a time. */
    public double onTargetsMw() {
        DoubleSummaryStatistics mw =
                targets().stream().mapToDouble(TargetCheck::deliveredMw).summaryStatistics();
        return engine.equals("slm") ? mw.getSum() : mw.getAverage();
    }

    public double worst(ToDoubleFunction<TargetCheck> error) {
        return targets().stream()
                .mapToDouble(target -> Math.abs(error.applyAsDouble(target)))
                .max()
                .orElse(0);
    }

    public List<TargetCheck> worstFirst() {
        return targets().stream()
                .sorted(Comparator.comparingDouble(TargetCheck::severity).reversed())
                .toList();
    }
}
