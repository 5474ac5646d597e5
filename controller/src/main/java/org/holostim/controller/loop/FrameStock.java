package org.holostim.controller.loop;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.holostim.controller.internal.timing.FrameOrder;
import org.holostim.controller.plan.Solution;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.SlmSpec;

/** The next few frames of a sequence, drawn ahead on the solver's thread. A frame that comes again soon is drawn only once. */
final class FrameStock {
    private static final long MOST_BYTES = 64 << 20;
    private static final int MOST_FRAMES = 32;

    /** It looks at so many changes for each frame that it can hold. */
    private static final int LOOK_AHEAD = 4;

    private final Cast cast;
    private final FrameOrder order;
    private final int[] firstSteps;
    private final int capacity;
    private final Map<Integer, PhaseFrame> drawn = new HashMap<>();

    FrameStock(Cast cast, FrameOrder order) {
        this.cast = cast;
        this.order = order;
        firstSteps = new int[order.changes()];
        for (int step = cast.size() - 1; step >= 0 && order.changeOf(step) >= 0; step--) {
            firstSteps[order.changeOf(step)] = step;
        }
        SlmSpec slm = cast.rig().slm();
        capacity = Math.clamp(MOST_BYTES / ((long) slm.widthPx() * slm.heightPx()), 2, MOST_FRAMES);
    }

    int firstStep(int change) {
        return firstSteps[change];
    }

    Solution solution(int change) {
        return cast.plan(firstSteps[change]).solution().orElseThrow();
    }

    /** The frame holds only until the next {@link #drawAhead}. */
    Optional<PhaseFrame> frame(int change) {
        return Optional.ofNullable(drawn.get(order.frameOf(change)));
    }

    /** Starts on the soonest frame that is missing, of the changes from one up to another. Returns that change, if there is any. */
    OptionalInt drawAhead(int from, int to) {
        Set<Integer> wanted = new HashSet<>();
        OptionalInt missing = OptionalInt.empty();
        for (int change = from;
                change < Math.min(to, from + LOOK_AHEAD * capacity) && wanted.size() < capacity;
                change++) {
            wanted.add(order.frameOf(change));
            missing = missing.isEmpty() && frame(change).isEmpty() ? OptionalInt.of(change) : missing;
        }
        if (missing.isPresent() && !cast.parts().slot().isBusy()) {
            int number = order.frameOf(missing.getAsInt());
            PhaseFrame frame = drawn.keySet().stream()
                    .filter(old -> !wanted.contains(old))
                    .findFirst()
                    .map(drawn::remove)
                    .orElseGet(() -> PhaseFrame.blank(cast.rig().slm()));
            cast.parts().stage().drawAside(solution(missing.getAsInt()), frame, () -> drawn.put(number, frame));
        }
        return missing;
    }
}
