package org.holostim.controller.internal.timing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.holostim.controller.protocol.Foci;
import org.holostim.drivers.rig.Timing;

/** The order in which a sequence's frames come onto the SLM. A change is one such coming, and the first is number 0. */
public final class FrameOrder {
    private final List<Foci> changes = new ArrayList<>();
    private final int[] changeOfStep;
    private final int[] frameOfChange;
    private final int frames;

    /** Takes each step's hologram, which is empty if its beam does not pass the SLM. */
    public FrameOrder(List<Optional<Foci>> holograms) {
        changeOfStep = new int[holograms.size()];
        for (int step = 0; step < changeOfStep.length; step++) {
            holograms
                    .get(step)
                    .filter(foci -> changes.isEmpty() || !foci.equals(changes.getLast()))
                    .ifPresent(changes::add);
            changeOfStep[step] = changes.size() - 1;
        }
        Map<Foci, Integer> numbers = new HashMap<>();
        frameOfChange = changes.stream()
                .mapToInt(foci -> numbers.computeIfAbsent(foci, _ -> numbers.size()))
                .toArray();
        frames = numbers.size();
    }

    public int changes() {
        return changes.size();
    }

    /** The latest by the time of a step, or −1 if there has been none. */
    public int changeOf(int step) {
        return changeOfStep[step];
    }

    /** Equal frames have equal numbers. */
    public int frameOf(int change) {
        return frameOfChange[change];
    }

    public int distinctFrames() {
        return frames;
    }

    /** The fewest frames that give this order when a panel goes round and round them, if it can hold so many. */
    public OptionalInt loop(int capacity) {
        return IntStream.rangeClosed(Math.max(2, frames), Math.min(capacity, changes()))
                .filter(length -> Arrays.equals(frameOfChange, 0, changes() - length, frameOfChange, length, changes()))
                .findFirst();
    }

    /** How a timed sequence with this order is played. */
    public Changeover.Feed feed(Timing timing) {
        return !timing.flipTriggered()
                ? Changeover.Feed.SHOWN
                : loop(timing.preloadedFrames()).isPresent() ? Changeover.Feed.STORED : Changeover.Feed.LOADED;
    }
}
