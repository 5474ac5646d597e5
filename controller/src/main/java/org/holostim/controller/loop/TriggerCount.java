package org.holostim.controller.loop;

import java.util.OptionalLong;
import org.holostim.controller.protocol.Code;
import org.holostim.drivers.device.Modulator;
import tools.jackson.databind.node.ObjectNode;

/** Accounts for every edge on the trigger line, from the moment at which a sequence's first step is ready. The first is edge 1. */
final class TriggerCount {
    private final Cast cast;
    private final Modulator modulator;
    private final boolean counted;
    private long before = -1;

    /** The last edge that has started a step or been counted as missed. */
    private long accounted;

    private long missed;
    private long missedBeforeStep;
    private OptionalLong starting = OptionalLong.empty();

    TriggerCount(Cast cast) {
        this.cast = cast;
        modulator = cast.parts().setup().devices().modulator();
        counted = modulator.triggerEdges().isPresent();
    }

    boolean isCounted() {
        return counted;
    }

    private long edges() {
        return modulator.triggerEdges().orElseThrow() - before;
    }

    /** No step may be listening. Returns how many edges have been missed since this was last asked. */
    long takeMissed(int step) {
        return counted && before >= 0 ? miss(step, edges() - accounted) : 0;
    }

    private long miss(int step, long edges) {
        if (edges > 0 && missed == 0) {
            cast.warn(
                    Code.MISSED_TRIGGER,
                    step,
                    "a trigger came before step " + step + " was ready for it; the reply will say how many more did");
        }
        accounted += edges;
        missed += edges;
        missedBeforeStep += edges;
        return edges;
    }

    void beforeArming() {
        before = counted && before < 0 ? modulator.triggerEdges().orElseThrow() : before;
    }

    /**
     * An edge that came while the board was being armed has either started it or been missed, and only the board can say which.
     * Returns how many are known to have been missed.
     */
    long afterArming(int step, Board board) {
        long raced = counted ? edges() - accounted : 0;
        if (raced > 0) {
            board.poll();
        }
        if (board.isDated() && counted && edges() > accounted + 1) {
            // The computer stood still for two edges, so the step's own is not known. The others are counted before the
            // next step.
            starting = OptionalLong.empty();
            return 0;
        }
        long lost = board.isDated() ? 0 : raced;
        if (step == 0 && accounted == 0) {
            before += lost;
            lost = 0;
        }
        var _ = miss(step, lost);
        starting = counted ? OptionalLong.of(accounted + 1) : OptionalLong.empty();
        return lost;
    }

    /** Takes a step that has had its edge. */
    void describe(ObjectNode timing) {
        accounted++;
        starting.ifPresent(edge -> timing.put("trigger_edge", edge));
        if (missedBeforeStep > 0) {
            timing.put("missed_triggers", missedBeforeStep);
        }
        missedBeforeStep = 0;
    }

    void summarise(ObjectNode reply) {
        reply.put("missed_triggers", counted ? Long.valueOf(missed) : null);
        if (missed > 0 || !counted) {
            reply.withArrayProperty("warnings")
                    .add(
                            counted
                                    ? missed + " trigger(s) came while no step was ready"
                                    : "this rig cannot tell whether a trigger was missed; wire daqmx.trigger_counter");
        }
    }
}
