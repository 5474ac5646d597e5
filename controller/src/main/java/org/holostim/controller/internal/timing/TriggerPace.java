package org.holostim.controller.internal.timing;

import java.util.OptionalDouble;
import org.holostim.controller.protocol.Command;
import org.holostim.drivers.clock.Nanos;

/** How soon the steps of a sequence can follow their triggers, and each other. */
public record TriggerPace(OptionalDouble timeoutMs, Command.Pacing pacing) {
    public static final TriggerPace NONE = new TriggerPace(OptionalDouble.empty(), Command.Pacing.DEFAULT);

    private static final double MOST_EARLY_MS = 5;
    private static final double EARLY_SHARE = 0.02;

    public static TriggerPace of(Command.Light command) {
        return command instanceof Command.Sequence sequence
                ? new TriggerPace(sequence.triggerTimeoutMs(), sequence.pacing())
                : NONE;
    }

    public boolean isTriggered() {
        return timeoutMs.isPresent();
    }

    /** Returns the time from one trigger until the next is listened for. That is a little early, so that a trigger at the very interval is not lost. */
    public long deafNanos() {
        return Nanos.ofMillis(pacing.minIntervalMs() - Math.min(MOST_EARLY_MS, EARLY_SHARE * pacing.minIntervalMs()));
    }

    public long delayNanos(int step) {
        return Nanos.ofMillis(pacing.delaysMs().getOrDefault(step, 0.0));
    }
}
