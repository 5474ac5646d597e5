package org.holostim.controller.journal;

import java.util.ArrayList;
import java.util.List;
import org.holostim.controller.plan.PulseTrain;
import org.holostim.drivers.clock.Nanos;
import tools.jackson.databind.JsonNode;

/** Works out when each target of a recorded stimulus had its light, from its plan and from how far that was played. */
final class TargetLight {
    /**
     * One target's part of one pulse.
     *
     * @param onsetNanos from the stimulus's onset
     */
    record Pulse(int number, long onsetNanos, double litMs) {}

    private final JsonNode plan;
    private final JsonNode stimulus;
    private final PulseTrain train;
    private final long playedSamples;

    /** Each target's number among those that have power, or -1. */
    private final int[] turns;

    TargetLight(JsonNode plan, JsonNode stimulus) {
        this.plan = plan;
        this.stimulus = stimulus;
        train = Records.train(plan);
        playedSamples = Math.round(stimulus.path("span_ms").asDouble(0) * train.sampleRateHz() / 1000);
        turns = new int[plan.path("targets").size()];
        int lit = 0;
        for (int n = 0; n < turns.length; n++) {
            turns[n] = plan.path("targets").path(n).path("power_mw").asDouble() > 0 ? lit++ : -1;
        }
    }

    /** It is not known after a crash, nor for a scan of journal format 1 or 2. */
    boolean isKnown() {
        return stimulus.has("span_ms") && (!engine().equals("scan") || stimulus.has("target_lit_ms"));
    }

    private String engine() {
        return plan.path("engine").asString("slm");
    }

    /** Leaves out the pulses that gave this target no light. */
    List<Pulse> pulses(int target) {
        List<Pulse> pulses = new ArrayList<>();
        int turn = turns[target];
        for (int pulse = 0; turn >= 0 && pulse < train.pulses(); pulse++) {
            long onset = train.onsetSample(
                    engine().equals("galvo") ? pulse * train.visits().size() + turn : pulse);
            long played = Math.clamp(playedSamples - onset, 0, train.litSamples());
            Pulse own = switch (engine()) {
                case "aod" -> dwells(pulse, onset, played, turn);
                case "scan" ->
                    new Pulse(
                            pulse,
                            0,
                            stimulus.path("target_lit_ms").path(target).asDouble(0));
                default -> new Pulse(pulse, train.nanos(onset), millis(played));
            };
            if (own.litMs() > 0) {
                pulses.add(own);
            }
        }
        return pulses;
    }

    /** The points take turns, and each dwell begins dark. */
    private Pulse dwells(int pulse, long onset, long played, int turn) {
        long round = train.litSamples() / plan.path("rounds").asLong(1);
        long dwell = round / plan.path("points").asLong(1);
        long lit = Math.round(dwell * plan.path("lit_fraction").asDouble(1));
        long first = turn * dwell + dwell - lit;
        return new Pulse(
                pulse,
                train.nanos(onset + first),
                millis(played / round * lit + Math.clamp(played % round - first, 0, lit)));
    }

    private double millis(long samples) {
        return Nanos.toMillis(train.nanos(samples));
    }
}
