package org.holostim.controller.loop;

import org.holostim.controller.plan.PulseTrain;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.safety.Dose;
import org.holostim.drivers.clock.Nanos;

/** Counts a step's light and leak as they pass, and charges them to the running dose. */
final class Tally {
    private final StepPlan plan;
    private final Dose dose;
    private int wholeFlashes;
    private int begunFlashes;
    private long spanNanos;
    private long litNanos;
    private double energyMj;
    private long openedNanos = Nanos.NEVER;
    private long earlierOpenNanos;
    private long leakNanos;

    Tally(StepPlan plan, Dose dose) {
        this.plan = plan;
        this.dose = dose;
    }

    /** @param onsetNanos {@link Nanos#NEVER} while it is not known */
    void countUpTo(long onsetNanos, long nanos) {
        PulseTrain train = plan.train();
        while (nanos > onsetNanos && wholeFlashes < train.flashes()) {
            long flashEnd = train.onsetNanos(wholeFlashes) + train.flashNanos();
            long from = Math.max(spanNanos, train.onsetNanos(wholeFlashes));
            long to = Math.min(nanos - onsetNanos, flashEnd);
            if (to > from) {
                // A sham's flashes are only leak, which is counted with the rest of that.
                double weight = plan.step().sham() ? 0 : train.weight(wholeFlashes);
                dose.add(onsetNanos + from, onsetNanos + to, weight * plan.tissueMw());
                energyMj += weight * plan.targetsMw() * (to - from) / 1e9;
                litNanos += to - from;
                spanNanos = to;
                begunFlashes = wholeFlashes + 1;
            }
            if (to < flashEnd) {
                return;
            }
            wholeFlashes++;
        }
    }

    /** Counts from the order to open, since a blade passes some light before it is clear. */
    void opened(long nanos) {
        openedNanos = nanos;
    }

    /** The flashes up to then must have been counted, since all the rest of the open time leaks. */
    void leakUpTo(long nanos) {
        long dueNanos = earlierOpenNanos + Math.max(0, nanos - openedNanos) - drivenNanos();
        if (dueNanos > leakNanos && plan.light().leak().tissueMw() > 0) {
            dose.add(nanos - (dueNanos - leakNanos), nanos, plan.light().leak().tissueMw());
            leakNanos = dueNanos;
        }
    }

    /** Time that an open shutter has yet to leak for. It is booked now, since the dose's window must not be moved into the future. */
    void staysOpenFor(long nanos) {
        earlierOpenNanos += openedNanos == Nanos.NEVER ? 0 : nanos;
    }

    void closed(long nanos) {
        leakUpTo(nanos);
        earlierOpenNanos += Math.max(0, nanos - openedNanos);
        openedNanos = Nanos.NEVER;
    }

    /** For how long the modulator's leak alone has passed the shutter, or 0 if it has none. */
    long leakNanos() {
        return leakNanos;
    }

    /** On the targets. */
    double leakMj() {
        return plan.light().leak().targetsMw() * leakNanos / 1e9;
    }

    StepPlan plan() {
        return plan;
    }

    /** The onset of the first flash that has not been counted, or {@link Nanos#NEVER} after the last. */
    long nextOnsetNanos(long onsetNanos) {
        return begunFlashes < plan.train().flashes() ? onsetNanos + plan.train().onsetNanos(begunFlashes) : Nanos.NEVER;
    }

    /** The onset of the last flash that has been counted, or {@link Nanos#NEVER} before the first. */
    long lastOnsetNanos(long onsetNanos) {
        return begunFlashes > 0 ? onsetNanos + plan.train().onsetNanos(begunFlashes - 1) : Nanos.NEVER;
    }

    int begunFlashes() {
        return begunFlashes;
    }

    int pulses() {
        return Math.ceilDiv(begunFlashes, plan.train().visits().size());
    }

    /** Counts the flashes that were played, also those of a sham. */
    long litNanos() {
        return litNanos;
    }

    /** Counts only the time for which the modulator was driven. */
    long drivenNanos() {
        return plan.step().sham() ? 0 : litNanos;
    }

    /** On the targets, without the leak between flashes. */
    double energyMj() {
        return energyMj;
    }

    /** From the first light to the last. */
    long spanNanos() {
        return spanNanos;
    }
}
