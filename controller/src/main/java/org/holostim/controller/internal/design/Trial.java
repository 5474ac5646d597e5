package org.holostim.controller.internal.design;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.clock.Nanos;

/**
 * One trial of a session.
 *
 * @param block which repeat of all conditions it belongs to, from 1
 * @param intervalMs from its onset to the next trial's; with triggers, the shortest that they may be apart
 */
record Trial(int block, Condition condition, boolean sham, double intervalMs) {
    private static final int MAX_COUNT = 100_000;

    /** Every block has each condition once, and its share of catch trials, which take the conditions in turn. */
    static List<Trial> all(List<Condition> conditions, Experiment.Trials wanted, Random random) {
        double shamsInBlock = conditions.size() * wanted.catchShare() / (1 - wanted.catchShare());
        double count = wanted.repeats() * (conditions.size() + shamsInBlock);
        if (count > MAX_COUNT) {
            throw new Problem("the experiment has " + Math.round(count) + " trials, and the limit is " + MAX_COUNT);
        }
        List<Condition> copied = new ArrayList<>(conditions);
        Collections.shuffle(copied, random);
        DoubleSupplier intervalMs = () -> wanted.shortestMs()
                + (wanted.trigger().isPresent()
                        ? 0
                        : Math.floor(random.nextDouble() * (wanted.longestMs() - wanted.shortestMs())));
        List<Trial> trials = new ArrayList<>();
        int shams = 0;
        for (int block = 1; block <= wanted.repeats(); block++) {
            int first = trials.size();
            for (Condition condition : conditions) {
                trials.add(new Trial(block, condition, false, intervalMs.getAsDouble()));
            }
            for (; shams < Math.round(block * shamsInBlock); shams++) {
                trials.add(new Trial(block, copied.get(shams % copied.size()), true, intervalMs.getAsDouble()));
            }
            if (wanted.shuffled()) {
                Collections.shuffle(trials.subList(first, trials.size()), random);
            }
        }
        return trials;
    }

    StepPlan plan() {
        return sham ? condition.shamPlan() : condition.plan();
    }

    double spanMs() {
        return Nanos.toMillis(plan().train().spanNanos());
    }

    /** Counts the leak as if the shutter stayed open until the next trial. */
    double onTargetsMj(double openMs) {
        return plan().targetsMw() * plan().train().weightedSeconds()
                + plan().light().leak().targetsMw() * openMs / 1000;
    }
}
