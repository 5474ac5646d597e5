package org.holostim.controller.loop;

import org.holostim.controller.plan.PulseTrain;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.safety.Dose;

/** Counts a step's light as it passes, and charges it to the running dose. */
final class Tally {
    private final StepPlan plan;
    private final Dose dose;
    private int wholePulses;
    private int begunPulses;
    private long spanNanos;
    private long litNanos;

    Tally(StepPlan plan, Dose dose) {
        this.plan = plan;
        this.dose = dose;
    }

    /** @param onsetNanos {@link Nanos#NEVER} while it is not known */
    void countUpTo(long onsetNanos, long nanos) {
        PulseTrain train = plan.train();
        while (nanos > onsetNanos && wholePulses < train.pulses()) {
            long pulseEnd = train.onsetNanos(wholePulses) + train.pulseNanos();
            long from = Math.max(spanNanos, train.onsetNanos(wholePulses));
            long to = Math.min(nanos - onsetNanos, pulseEnd);
            if (to > from) {
                dose.add(onsetNanos + from, onsetNanos + to, plan.tissueMw());
                litNanos += to - from;
                spanNanos = to;
                begunPulses = wholePulses + 1;
            }
            if (to < pulseEnd) {
                return;
            }
            wholePulses++;
        }
    }

    int pulses() {
        return begunPulses;
    }

    long litNanos() {
        return litNanos;
    }

    /** From the first light to the last. */
    long spanNanos() {
        return spanNanos;
    }
}
