package org.holostim.controller.plan;

import java.util.Optional;
import java.util.function.IntFunction;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.internal.refusal.AsGiven;
import org.holostim.controller.internal.refusal.Offenders;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Engine;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.SamplePoint;

/**
 * A step in each frame of coordinates, so that a refusal can quote the user's numbers while the engine's are judged.
 *
 * @param asked as the client gave it
 * @param imaged in the image, after the transform
 * @param sent as its engine must be asked for it, after the calibration
 * @param shift by which the galvos carry the SLM's field, which is already taken off {@code sent}
 */
record MappedStep(Step asked, Pose pose, Step imaged, FieldMap map, Step sent, FieldShift shift) {
    /** Refuses the step if any of these targets has an objection, and lists all that have one. */
    void require(int[] targets, IntFunction<Optional<Reach.Objection>> objections) {
        var offenders = new Offenders();
        for (int i = 0; i < targets.length && !offenders.isFull(); i++) {
            int target = targets[i];
            objections.apply(target).ifPresent(objection -> offenders.add(asked, target, reason(target, objection)));
        }
        offenders.refuseIfAny();
    }

    private Reason reason(int target, Reach.Objection objection) {
        Reach.Objection worded = asGiven(target, objection);
        String label = asked.target(target).label();
        return Reason.inField(
                Code.OUT_OF_RANGE,
                asked.targetPath(target) + "." + worded.field(),
                (label.isEmpty() ? "" : "of " + Json.quoted(label) + " ") + worded.problem());
    }

    private Reach.Objection asGiven(int target, Reach.Objection objection) {
        var wording = new AsGiven(pose, map);
        SamplePoint given = Offenders.place(asked, target);
        if (!shift.equals(FieldShift.NONE)) {
            return new Reach.Objection(
                    objection.field(),
                    "is too far from the galvo_centre at " + shift.place() + ": seen from there, it "
                            + objection.problem());
        }
        if (asked.target(target).shape().isPresent()) {
            return wording.of(
                    objection, given, (number, moved) -> "at the edge of its light, from " + number + ", is " + moved);
        }
        if (asked.engine() instanceof Engine.Aod aod && aod.pointsPerTarget() > 1) {
            return wording.of(
                    objection,
                    given,
                    (number, moved) -> "is " + number + ", and " + moved + "a point of its raster is ");
        }
        return wording.of(objection, given);
    }
}
