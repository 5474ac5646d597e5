package org.holostim.controller.internal.refusal;

import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Reach;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.SamplePoint;

/** Words an engine's objection in the user's coordinates, which a transform and a calibration have changed on the way to it. */
public record AsGiven(Pose pose, FieldMap map) {
    /** The objection to a point, with the field and the number that the user gave. */
    public Reach.Objection of(Reach.Objection objection, SamplePoint given) {
        return of(
                objection,
                given,
                (number, moved) -> "is " + number + ", " + (moved.isEmpty() ? "" : "which " + moved + "is "));
    }

    /** The same, where {@code lead} makes the problem's first words, from the user's number and a phrase for what moved it, if anything did. */
    public Reach.Objection of(Reach.Objection objection, SamplePoint given, BinaryOperator<String> lead) {
        String field = isTurnedOver() && !objection.field().equals("z_um")
                ? objection.field().equals("x_um") ? "y_um" : "x_um"
                : objection.field();
        double valueUm = switch (field) {
            case "x_um" -> given.xUm();
            case "y_um" -> given.yUm();
            default -> given.zUm();
        };
        return new Reach.Objection(field, objection.problemAfter(lead.apply(Offenders.number(valueUm), moved())));
    }

    /** Whether the engine's x follows the user's y more than it does the user's x. */
    private boolean isTurnedOver() {
        SamplePoint alongX = new SamplePoint(1, 0, 0).turned(pose.rotationDeg(), 1);
        return Math.abs(map.sentStep(alongX.xUm(), alongX.yUm()).xUm())
                < Math.abs(map.sentStep(-alongX.yUm(), alongX.xUm()).xUm());
    }

    private String moved() {
        String with = Stream.of(
                        pose.isAtRest() ? "" : "the transform", map.equals(FieldMap.IDENTITY) ? "" : "the calibration")
                .filter(cause -> !cause.isEmpty())
                .collect(Collectors.joining(" and "));
        return with.isEmpty() ? "" : "with " + with + " ";
    }
}
