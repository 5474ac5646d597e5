package org.holostim.controller.plan;

import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Engine;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;

/**
 * How the galvos carry the SLM's field. Each calibration is used only within its own field: the galvos' for the shift, and
 * the SLM's for a target's place from there.
 *
 * @param inImage how far all light moves
 * @param stop where the galvos stand for that, in their own terms
 */
record FieldShift(SamplePoint inImage, SamplePoint stop) {
    static final FieldShift NONE = new FieldShift(BlockShadow.AXIS, BlockShadow.AXIS);

    /** Takes the step after the transform, which moves a centre that was given as it does the targets. */
    static FieldShift of(Engine.Centre centre, Step imaged, Pose pose, Planner planner) {
        double reachUm = planner.pilot(imaged, "galvo_centre").spec().reachUm();
        FieldShift shift = centre.at()
                .map(at -> to(pose.moved(at), planner.rig))
                .orElseGet(() -> planner.centres.best(imaged, planner));
        if (!shift.isWithin(reachUm)) {
            throw Planner.outOfRange(
                    imaged.path() + "galvo_centre",
                    "is at %s, beyond the galvos' reach of ±%s µm".formatted(shift.place(), Json.plain(reachUm)));
        }
        return shift;
    }

    static FieldShift to(SamplePoint centre, Rig rig) {
        FieldMap galvos = rig.galvoMap(Steering.SLM);
        SamplePoint step = galvos.sentStep(centre.xUm(), centre.yUm());
        var stop = new SamplePoint(step.xUm(), step.yUm(), 0);
        return new FieldShift(galvos.imagedShift(stop), stop);
    }

    boolean isWithin(double reachUm) {
        return Math.max(Math.abs(stop.xUm()), Math.abs(stop.yUm())) <= reachUm;
    }

    SamplePoint undone(SamplePoint at) {
        return at.plus(-inImage.xUm(), -inImage.yUm(), -inImage.zUm());
    }

    SamplePoint done(SamplePoint at) {
        return at.plus(inImage.xUm(), inImage.yUm(), inImage.zUm());
    }

    String place() {
        return "(" + Json.plain(inImage.xUm()) + ", " + Json.plain(inImage.yUm()) + ")";
    }
}
