package org.holostim.controller.internal.replay;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongPredicate;
import org.holostim.drivers.rig.Limits;
import org.holostim.drivers.rig.Rig;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * What is known of a session that is played again. A replay must show the light that the rig made, even where today's
 * controller would have refused it or made it otherwise.
 *
 * @param isFirstRelease whether release 0.1.0 played it. That kept the shutter open through a train, let points share a focus,
 *     and drew discs, spirals and scanned somata round in the engine's own terms
 * @param pacesPlanning whether the caller says when each piece of planning ends, as the journal recorded it
 * @param passed whether a command, by its number, is known to have passed the gate, and is not to be judged again
 * @param isStepByStep whether the computer started each step of a sequence, as up to journal format 2
 * @param sequences what came of each sequence of a later format, by its id
 */
public record Hindsight(
        boolean isFirstRelease,
        boolean pacesPlanning,
        LongPredicate passed,
        boolean isStepByStep,
        Function<String, Optional<Played>> sequences) {
    /**
     * What a journal says of one sequence.
     *
     * @param plans how many of its steps got as far as a plan
     * @param outcomes the stimulus records of the first of those, in order
     * @param reply missing if a crash came first
     * @param followed the plans of the steps that followed a newer transform, by their numbers
     */
    public record Played(int plans, List<JsonNode> outcomes, JsonNode reply, Map<Integer, JsonNode> followed) {
        /** A missing node if a crash came first. */
        public JsonNode outcome(int step) {
            return step < outcomes.size() ? outcomes.get(step) : MissingNode.getInstance();
        }
    }

    /** Makes one for a session whose sequences are played anew. */
    public Hindsight(boolean isFirstRelease, boolean pacesPlanning, LongPredicate passed) {
        this(isFirstRelease, pacesPlanning, passed, isFirstRelease, _ -> Optional.empty());
    }

    public boolean isReplay() {
        return isFirstRelease || pacesPlanning;
    }

    public static final Hindsight NONE = new Hindsight(false, false, _ -> false);

    /** The rig by whose limits a command is judged. For one that is known to have passed, they are the widest there are. */
    public Rig judging(Rig rig, long command) {
        if (!passed.test(command)) {
            return rig;
        }
        Limits own = rig.limits();
        var widest = new Limits(
                1e6, 1e6, 1e9, 1e6, own.averageWindowS(), 0, 1e9, own.transformShiftUm(), own.transformRotationDeg());
        return new Rig(
                rig.name(),
                rig.slm(),
                rig.optics(),
                rig.laser(),
                rig.lines(),
                widest,
                List.of(),
                rig.supervision(),
                rig.galvos(),
                rig.aod(),
                rig.maps(),
                rig.timing());
    }
}
