package org.holostim.controller.stack;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.holostim.controller.formats.internal.Decoding;
import org.holostim.controller.stack.Hyperstack.Axis;

/**
 * The planes of one channel at one time, among all those of a hyperstack.
 *
 * @param first the first one's turn in the file
 * @param stride from one's turn to the next's
 * @param isDepth whether the file takes the side along which they lie for a depth, or leaves it unnamed
 */
record Volume(int first, int stride, int planes, boolean isDepth) {
    /** Empty if more than one side is left after the choice. The channel and the frame count from 1. */
    static Optional<Volume> choose(List<Axis> axes, OptionalInt channel, OptionalInt frame, Consumer<String> notes) {
        requireAmong(axes, 'c', channel, "channel");
        requireAmong(axes, 't', frame, "frame");
        int first = 0;
        int stride = 1;
        List<Volume> left = new ArrayList<>();
        String mislabelled = "";
        for (Axis axis : axes.reversed()) {
            OptionalInt chosen = axis.name() == 'c' ? channel : axis.name() == 't' ? frame : OptionalInt.empty();
            if (chosen.isPresent()) {
                first += stride * (chosen.getAsInt() - 1);
            } else {
                mislabelled = axis.name() == 'c' ? "channel" : axis.name() == 't' ? "frame" : "";
                left.add(new Volume(0, stride, axis.length(), mislabelled.isEmpty()));
            }
            stride *= axis.length();
        }
        if (left.size() > 1) {
            return Optional.empty();
        }
        Volume side = left.isEmpty() ? new Volume(0, 1, 1, true) : left.getFirst();
        // Tools mislabel a plain stack's one further side: tifffile calls it channels unless it is told otherwise.
        if (!side.isDepth) {
            notes.accept("has " + side.planes + " " + mislabelled + "s, which are taken for its planes; pass --"
                    + mislabelled + " N to read one alone");
        }
        return Optional.of(new Volume(first, side.stride, side.planes, side.isDepth));
    }

    private static void requireAmong(List<Axis> axes, char name, OptionalInt chosen, String noun) {
        int count = axes.stream()
                .filter(axis -> axis.name() == name)
                .mapToInt(Axis::length)
                .findFirst()
                .orElse(1);
        if (chosen.isPresent() && (chosen.getAsInt() < 1 || chosen.getAsInt() > count)) {
            throw new Decoding.Refused("has " + count + " " + noun + "(s), counted from 1, and --" + noun + " asks for "
                    + chosen.getAsInt()
                    + (axes.stream().anyMatch(axis -> axis.name() == '?')
                            ? "; name its sides with --axes, such as cyx or zcyx"
                            : ""));
        }
    }

    int turn(int plane) {
        return first + plane * stride;
    }
}
