package org.holostim.controller.loop;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.holostim.controller.safety.Gate;

/** Has the galvos' moves of the next few steps worked out on another thread, since with many stops that is slow. */
final class Flights {
    private static final int AHEAD = 16;

    private final Cast cast;
    private final Map<Integer, Supplier<Gate.Cleared>> begun = new HashMap<>();
    private int from;
    private int to = 1;

    Flights(Cast cast) {
        this.cast = cast;
    }

    Gate.Cleared laidOut(int step) {
        if (cast.isFollowed(step)) {
            return cast.step(step);
        }
        for (; from < step; from++) {
            begun.remove(from);
        }
        for (to = Math.max(to, step + 1); to < Math.min(cast.size(), step + AHEAD); to++) {
            if (cast.plan(to).drive().flight().isPresent()) {
                begun.put(to, cast.parts().planners().ahead(cast.step(to)::laidOut));
            }
        }
        return begun.computeIfAbsent(step, _ -> {
                    Gate.Cleared done = cast.step(step).laidOut();
                    return () -> done;
                })
                .get();
    }
}
