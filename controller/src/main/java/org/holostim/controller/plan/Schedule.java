package org.holostim.controller.plan;

import java.util.OptionalLong;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.clock.Nanos;

/**
 * When the steps of a timed sequence are due. The schedule's zero follows from the first step's onset, and a late step
 * delays all that follow it, so pulses are never closer together than the gate judged them.
 */
public final class Schedule {
    private OptionalLong zeroNanos = OptionalLong.empty();
    private final long startNanos;

    public Schedule(long startNanos) {
        this.startNanos = startNanos;
    }

    /** 0 for a step that may begin at any time. */
    public long dueNanos(Step step) {
        return step.atMs().isPresent()
                ? zeroNanos.orElse(startNanos) + Nanos.ofMillis(step.atMs().getAsDouble())
                : 0;
    }

    public void began(Step step, long onsetNanos) {
        if (step.atMs().isPresent() || zeroNanos.isEmpty()) {
            zeroNanos = OptionalLong.of(onsetNanos - Nanos.ofMillis(step.atMs().orElse(0)));
        }
    }
}
