package org.holostim.controller.protocol;

import java.util.List;
import java.util.OptionalDouble;
import org.holostim.drivers.rig.Pose;

/** What a client may ask. */
public sealed interface Command {
    record Arm(double leaseMs) implements Command {}

    record Heartbeat() implements Command {}

    record Disarm() implements Command {}

    record Stop() implements Command {}

    record Reset() implements Command {}

    /** Moves the targets of later commands with the tissue. */
    record Transform(Pose pose, OptionalDouble validMs) implements Command {}

    record Prepare(Foci foci, boolean returnFrame) implements Command {}

    /** A command that asks for light. */
    sealed interface Light extends Command {
        List<Step> steps();
    }

    record Stimulate(Step step) implements Light {
        @Override
        public List<Step> steps() {
            return List.of(step);
        }
    }

    record Scan(Step step) implements Light {
        @Override
        public List<Step> steps() {
            return List.of(step);
        }
    }

    /** Timed, unless there is a time-out for which each step waits for the trigger line. */
    record Sequence(List<Step> steps, OptionalDouble triggerTimeoutMs) implements Light {}

    /** A message that is no command. */
    record Invalid(Reason reason) implements Command {}
}
