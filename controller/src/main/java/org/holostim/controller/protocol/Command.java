package org.holostim.controller.protocol;

import java.util.List;
import java.util.Map;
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

    /** With {@code replace}, it takes the place of any that are still waiting. */
    record Stimulate(Step step, boolean replace) implements Light {
        public Stimulate(Step step) {
            this(step, false);
        }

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
    record Sequence(List<Step> steps, OptionalDouble triggerTimeoutMs, Pacing pacing) implements Light {
        public Sequence(List<Step> steps, OptionalDouble triggerTimeoutMs) {
            this(steps, triggerTimeoutMs, Pacing.DEFAULT);
        }
    }

    /** What a sequence does about an edge that came while no step was ready. */
    enum OnMissedTrigger {
        CONTINUE,
        SKIP,
        FAIL
    }

    /**
     * A sequence's choices about time.
     *
     * @param delaysMs from its trigger to its light, for each step that has asked for a delay, by its number
     * @param followUm how far a newer transform may move a target before its step is planned anew; empty if none is
     */
    record Pacing(
            OptionalDouble maxLateMs,
            OnMissedTrigger onMissedTrigger,
            double minIntervalMs,
            Map<Integer, Double> delaysMs,
            OptionalDouble followUm) {
        public static final Pacing DEFAULT =
                new Pacing(OptionalDouble.empty(), OnMissedTrigger.CONTINUE, 0, Map.of(), OptionalDouble.empty());
    }

    /**
     * Cells that each have their own times.
     *
     * @param cells one pulse on all of them, of which each hologram takes some
     * @param spikesMs the onsets of each of its targets
     */
    record Spikes(Step cells, List<List<Double>> spikesMs, double toleranceMs, OptionalDouble maxLateMs)
            implements Light {
        @Override
        public List<Step> steps() {
            return List.of(cells);
        }
    }

    /** Counts the microscope's frames from 0 again. */
    record ZeroFrames() implements Command {}

    /** A message that is no command. */
    record Invalid(Reason reason) implements Command {}
}
