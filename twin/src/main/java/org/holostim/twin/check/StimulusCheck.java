package org.holostim.twin.check;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.holostim.controller.json.Json;

/**
 * One stimulus, as the sample saw it.
 *
 * @param onsetMs from the start of its session
 * @param cut whether the controller ended it early
 * @param askedLitMs the time that its light should have added up to
 * @param leak what the modulator passed at 0 V while the shutter was open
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
        Seen seen,
        double offTargetLimitPercent,
        Leaked leak) {
    /**
     * The modulator's leak in one stimulus.
     *
     * @param ms for how long the shutter was open with the modulator at 0 V
     */
    public record Leaked(double ms, double onTargetsMj) {
        public static final Leaked NONE = new Leaked(0, 0);
    }

    /** With no leak. */
    public StimulusCheck(
            String id,
            int step,
            String engine,
            double onsetMs,
            boolean cut,
            double askedLitMs,
            double litMs,
            double laserMw,
            Seen seen,
            double offTargetLimitPercent) {
        this(id, step, engine, onsetMs, cut, askedLitMs, litMs, laserMw, seen, offTargetLimitPercent, Leaked.NONE);
    }

    /**
     * What an engine's meter found.
     *
     * @param inSampleMw all light in the sample, on targets or not
     * @param targets without any that a cut left unvisited
     * @param strays strongest first
     * @param breaches the limits that its light passed, in words
     */
    public record Seen(
            double inSampleMw,
            List<TargetCheck> targets,
            List<Stray> strays,
            List<Evidence> evidence,
            List<String> breaches) {
        /** Within every limit. */
        public Seen(double inSampleMw, List<TargetCheck> targets, List<Stray> strays, List<Evidence> evidence) {
            this(inSampleMw, targets, strays, evidence, List.of());
        }
    }

    private static final double LIT_TIME_TOLERANCE = 0.01;

    public List<TargetCheck> targets() {
        return seen.targets();
    }

    public boolean isLitTimeRight() {
        return litMs <= (1 + LIT_TIME_TOLERANCE) * askedLitMs
                && (cut || litMs >= (1 - LIT_TIME_TOLERANCE) * askedLitMs);
    }

    public boolean passed() {
        return faults().isEmpty() && targets().stream().allMatch(TargetCheck::passed);
    }

    /** What is wrong with it, apart from its targets. */
    public List<String> faults() {
        List<String> faults = new ArrayList<>(seen.breaches());
        if (!isLitTimeRight()) {
            faults.add("lit for " + Json.plain(litMs) + " ms of " + Json.plain(askedLitMs));
        }
        if (!seen.evidence().stream().allMatch(Evidence::passed)) {
            faults.add("the galvos left their path");
        }
        if (offTargetPercent() > offTargetLimitPercent) {
            faults.add(strongestStray()
                            .filter(stray -> stray.kind() == Stray.Kind.REPLICA)
                            .map(_ -> "an off-target focus, a replica, has ")
                            .orElse("an off-target focus has ")
                    + Math.round(offTargetPercent()) + " % of the strongest target's power");
        }
        return faults;
    }

    public Optional<Stray> strongestStray() {
        return seen.strays().stream().findFirst();
    }

    /** The strongest stray's power, of the most that was asked for any target. */
    public double offTargetPercent() {
        return 100
                * strongestStray().map(Stray::powerMw).orElse(0.0)
                / targets().stream()
                        .mapToDouble(target -> target.asked().powerMw())
                        .max()
                        .orElse(1);
    }

    public <E extends Evidence> Optional<E> evidence(Class<E> kind) {
        return seen.evidence().stream().filter(kind::isInstance).map(kind::cast).findFirst();
    }

    /** Returns a copy with these further faults. */
    public StimulusCheck failing(List<String> faults) {
        var all = new Seen(
                seen.inSampleMw(),
                seen.targets(),
                seen.strays(),
                seen.evidence(),
                Stream.concat(seen.breaches().stream(), faults.stream()).toList());
        return new StimulusCheck(
                id, step, engine, onsetMs, cut, askedLitMs, litMs, laserMw, all, offTargetLimitPercent, leak);
    }

    /** In its place in a journal, after it was replayed alone. */
    public StimulusCheck as(int itsStep, double itsOnsetMs) {
        return new StimulusCheck(
                id, itsStep, engine, itsOnsetMs, cut, askedLitMs, litMs, laserMw, seen, offTargetLimitPercent, leak);
    }

    /** A scan may cross a soma anywhere, so its places are no errors. */
    public boolean aimsAtCentres() {
        return !engine.equals("scan");
    }

    /** All at once from a hologram, and otherwise one at a time. Light that passes two targets in turn counts once. */
    public double onTargetsMw() {
        DoubleSummaryStatistics mw =
                targets().stream().mapToDouble(TargetCheck::deliveredMw).summaryStatistics();
        return Math.min(seen.inSampleMw(), engine.equals("slm") ? mw.getSum() : mw.getAverage());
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
