package org.holostim.controller.plan;

import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Reach;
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
 */
record MappedStep(Step asked, Pose pose, Step imaged, FieldMap map, Step sent) {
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
        SamplePoint given = Offenders.place(asked, target);
        String field = isTurnedOver() && !objection.field().equals("z_um")
                ? objection.field().equals("x_um") ? "y_um" : "x_um"
                : objection.field();
        double valueUm = switch (field) {
            case "x_um" -> given.xUm();
            case "y_um" -> given.yUm();
            default -> given.zUm();
        };
        String label = asked.target(target).label();
        return Reason.inField(
                Code.OUT_OF_RANGE,
                asked.targetPath(target) + "." + field,
                (label.isEmpty() ? "" : "of " + Json.quoted(label) + " ")
                        + objection.problemAfter(lead(target, Offenders.number(valueUm))));
    }

    /** Whether the engine's x follows the user's y more than it does the user's x. */
    private boolean isTurnedOver() {
        SamplePoint alongX = new SamplePoint(1, 0, 0).turned(pose.rotationDeg(), 1);
        return Math.abs(map.sentStep(alongX.xUm(), alongX.yUm()).xUm())
                < Math.abs(map.sentStep(-alongX.yUm(), alongX.xUm()).xUm());
    }

    private String lead(int target, String given) {
        String with = Stream.of(
                        pose.isAtRest() ? "" : "the transform", map.equals(FieldMap.IDENTITY) ? "" : "the calibration")
                .filter(cause -> !cause.isEmpty())
                .collect(Collectors.joining(" and "));
        String moved = with.isEmpty() ? "" : "with " + with + " ";
        if (asked.target(target).shape().isPresent()) {
            return "at the edge of its light, from " + given + ", is " + moved;
        }
        if (asked.engine() instanceof Engine.Aod aod && aod.pointsPerTarget() > 1) {
            return "is " + given + ", and " + moved + "a point of its raster is ";
        }
        return "is " + given + ", " + (moved.isEmpty() ? "" : "which " + moved + "is ");
    }
}
