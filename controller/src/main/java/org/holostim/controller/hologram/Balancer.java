package org.holostim.controller.hologram;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.holostim.controller.hologram.kernel.Phasors;

/**
 * Evens out the targets' powers by Anderson acceleration. In a regular pattern some combinations of weights barely move
 * the light, so plain steps crawl; the last few steps show how the fields really respond, and the next goes straight
 * there.
 */
final class Balancer {

    private record Step(Phasors drive, Phasors shortfall) {}

    private final Aim aim;
    private final Deque<Step> newestFirst = new ArrayDeque<>();

    Balancer(Aim aim) {
        this.aim = aim;
    }

    Phasors next(Phasors drive, Phasors fields) {
        var now = new Step(drive, Updates.shortfall(aim, fields));
        // Gram–Schmidt on the changes in shortfall, carrying the changes in drive along.
        List<Step> basis = new ArrayList<>();
        Step mixed = now;
        for (Step earlier : newestFirst) {
            Step change = minus(now, 1, earlier);
            double whole = change.shortfall().dot(change.shortfall());
            for (Step unit : basis) {
                change = without(change, unit);
            }
            double left = change.shortfall().dot(change.shortfall());
            if (left > Update.Balance.LEAST_NEW_SHARE * whole) {
                double scale = 1 / Math.sqrt(left);
                var unit =
                        new Step(change.drive().times(scale), change.shortfall().times(scale));
                basis.add(unit);
                mixed = without(mixed, unit);
            }
        }
        newestFirst.addFirst(now);
        if (newestFirst.size() > Update.Balance.MEMORY) {
            newestFirst.removeLast();
        }
        return mixed.drive().plus(1, mixed.shortfall()).normalised();
    }

    private static Step without(Step step, Step unit) {
        return minus(step, step.shortfall().dot(unit.shortfall()), unit);
    }

    private static Step minus(Step step, double factor, Step other) {
        return new Step(
                step.drive().plus(-factor, other.drive()), step.shortfall().plus(-factor, other.shortfall()));
    }
}
