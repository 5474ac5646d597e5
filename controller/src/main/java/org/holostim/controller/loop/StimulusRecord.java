package org.holostim.controller.loop;

import java.util.List;
import java.util.Optional;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.journal.Records;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.scan.Cycle;
import org.holostim.drivers.clock.Nanos;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes what came of one step into the journal, and publishes it if there was light. */
final class StimulusRecord {
    private StimulusRecord() {}

    /**
     * Takes the step's count, which must have ended.
     *
     * @param timing further fields, on when and why it came
     */
    static void write(
            String id,
            int step,
            String outcome,
            long onsetNanos,
            Tally tally,
            FrameStamps stamps,
            ObjectNode timing,
            Recorder recorder) {
        StepPlan plan = tally.plan();
        ObjectNode stimulus = Json.object().put("id", id).put("step", step).put("outcome", outcome);
        List<Long> frames = stamps.take(plan.train(), tally.begunFlashes());
        if (tally.litNanos() > 0) {
            stimulus.put("onset_ns", onsetNanos)
                    .put("onset_time", recorder.wallTimeAt(onsetNanos).toString());
            frames.stream().findFirst().ifPresent(frame -> stimulus.put("imaging_frame", frame));
            if (frames.size() > 1) {
                frames.forEach(stimulus.putArray("imaging_frames")::add);
            }
        }
        stimulus.setAll(timing);
        stimulus.put("pulses", tally.pulses())
                .put("lit_ms", Nanos.toMillis(tally.drivenNanos()))
                .put("span_ms", Nanos.toMillis(tally.spanNanos()));
        if (tally.leakNanos() > 0) {
            stimulus.put("leak_mw", plan.light().leak().tissueMw())
                    .put("leak_ms", Nanos.toMillis(tally.leakNanos()))
                    .put("leak_mj", Json.rounded(tally.leakMj()));
        }
        Records.addTrial(stimulus, plan.step());
        stimulus.put("engine", plan.step().engine().spelling());
        Optional.ofNullable(plan.drive().facts().get("galvo_offset"))
                .ifPresent(offset -> stimulus.set("galvo_offset", offset));
        plan.step().labels().forEach(stimulus.putArray("labels")::add);
        plan.drive()
                .readout()
                .ifPresent(readout ->
                        addScannedTimes(plan, readout.cycle(), tally.litNanos(), stimulus.putArray("target_lit_ms")));
        recorder.record(Kind.STIMULUS, stimulus);
        if (tally.litNanos() > 0) {
            recorder.event("stimulus", stimulus);
        }
    }

    /** A scan's path is not in its plan, so only here can each cell's own time be counted. */
    private static void addScannedTimes(StepPlan plan, Cycle cycle, long litNanos, ArrayNode times) {
        long played = Math.round(litNanos * plan.train().sampleRateHz() / 1e9);
        int cell = 0;
        for (Target target : plan.step().foci().targets()) {
            long samples = !target.isLit()
                    ? 0
                    : cycle.samplesOf(cell++)
                            .mapToLong(sample -> Math.ceilDiv(played - sample, cycle.samples()))
                            .sum();
            times.add(Nanos.toMillis(plan.train().nanos(samples)));
        }
    }
}
