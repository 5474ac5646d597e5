package org.holostim.twin.session;

import java.util.Optional;
import org.holostim.controller.journal.Records;
import org.holostim.controller.plan.PulseTrain;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.clock.Nanos;
import org.holostim.twin.check.Evidence;
import org.holostim.twin.replay.Episode;
import tools.jackson.databind.JsonNode;

/**
 * One step's light on the timeline.
 *
 * @param number from 1, as in the report
 * @param tissueMj all of its light that may have entered the tissue
 * @param earlierMj the same, summed over the stimuli before it
 */
public record Stimulus(
        int number,
        long onsetNanos,
        long spanNanos,
        Planned plan,
        Outcome outcome,
        double tissueMj,
        double earlierMj,
        Details details) {
    /** How it ended. */
    public enum Outcome {
        COMPLETE,
        CUT,
        /** The journal ends, or the light is still on. */
        UNFINISHED
    }

    /** What is fetched only for the stimulus that is looked at. Either may throw a {@link Problem}. */
    public interface Details {
        Episode episode();

        /** A scan's, as the rig recorded them. */
        Optional<Evidence.Traces> traces();
    }

    /** The little of a plan that the timeline needs. */
    public record Planned(
            String id,
            int step,
            String engine,
            long spanNanos,
            double litMs,
            double tissueMj,
            String label,
            boolean sham) {
        /** Makes that of a real step with no label. */
        public Planned(String id, int step, String engine, long spanNanos, double litMs, double tissueMj) {
            this(id, step, engine, spanNanos, litMs, tissueMj, "", false);
        }

        static Planned of(JsonNode plan) {
            PulseTrain train = Records.train(plan);
            if (train.flashes() < 1 || !(train.litSeconds() > 0)) {
                throw new IllegalArgumentException("its plan has no pulses");
            }
            return new Planned(
                    plan.path("id").asString(),
                    plan.path("step").asInt(),
                    plan.path("engine").asString("slm").intern(),
                    train.spanNanos(),
                    1000 * train.litSeconds(),
                    plan.path("tissue_mw").asDouble() * train.weightedSeconds(),
                    plan.path("label").asString("").intern(),
                    Records.isSham(plan));
        }
    }

    /** What a stimulus record or event says of the light. */
    record Ending(Outcome outcome, long spanNanos, double litMs, double leakMj) {
        static Ending of(JsonNode record) {
            return new Ending(
                    record.path("outcome").asString().equals("complete") ? Outcome.COMPLETE : Outcome.CUT,
                    Nanos.ofMillis(record.path("span_ms").asDouble(0)),
                    record.path("lit_ms").asDouble(0),
                    record.path("leak_mw").asDouble(0) * record.path("leak_ms").asDouble(0) / 1000);
        }

        static Ending unknown(Planned plan) {
            return new Ending(Outcome.UNFINISHED, plan.spanNanos(), plan.litMs(), 0);
        }
    }

    public long endNanos() {
        return onsetNanos + spanNanos;
    }
}
