package org.holostim.controller.loop;

import org.holostim.controller.plan.PulseTrain;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.safety.Dose;
import org.holostim.drivers.clock.Nanos;

/** Counts a step's light as it passes, and charges it to the running dose. */
final class Tally {
    private final StepPlan plan;
    private final Dose dose;
    private int wholeFlashes;
    private int begunFlashes;
    private long spanNanos;
    private long litNanos;
    private double energyMj;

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
                dose.add(onsetNanos + from, onsetNanos + to, train.weight(wholeFlashes) * plan.tissueMw());
                energyMj += train.weight(wholeFlashes) * plan.targetsMw() * (to - from) / 1e9;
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

    int pulses() {
        return Math.ceilDiv(begunFlashes, plan.train().visits().size());
    }

    long litNanos() {
        return litNanos;
    }

    /** On the targets. */
    double energyMj() {
        return energyMj;
    }

    /** From the first light to the last. */
    long spanNanos() {
        return spanNanos;
    }
}
