package org.holostim.controller.targets;

import java.util.OptionalInt;
import java.util.function.Consumer;
import org.holostim.controller.formats.internal.Hints;

/** ImageJ's plain positions count a stack's pictures from 1, through each plane's channels, and no ROI says how many channels there are. */
final class StackPositions {
    private final OptionalInt channels;
    private boolean pastTheFirst;

    StackPositions(Hints hints) {
        channels = hints.channels();
    }

    /** From 0. The position 0 stands for no particular picture. */
    int plane(int position) {
        pastTheFirst |= position > 1;
        return Math.max(0, position - 1) / channels.orElse(1);
    }

    void tell(Consumer<String> notes) {
        if (pastTheFirst && channels.isEmpty()) {
            notes.accept(
                    "has positions that count a stack's pictures, and each picture is taken for a plane; if the stack has several channels, pass --channels N");
        }
    }
}
