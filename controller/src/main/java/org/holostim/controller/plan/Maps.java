package org.holostim.controller.plan;

import java.util.function.UnaryOperator;
import org.holostim.controller.shape.Shape;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;

/** What planning needs to know of a calibration's maps. */
final class Maps {
    private Maps() {}

    /** What a map does to a short sideways step at the centre of the image. */
    static Shape.Warp lateral(FieldMap map) {
        return new Shape.Warp(
                map.x().get(1), map.x().get(2), map.y().get(1), map.y().get(2));
    }

    /** From a step of the galvos to the step on the SLM that moves the light as far. */
    static Shape.Warp galvosAsSlm(Rig rig) {
        FieldMap galvos = rig.galvoMap(Steering.SLM);
        SamplePoint x = galvos.imagedStep(1, 0);
        SamplePoint y = galvos.imagedStep(0, 1);
        return lateral(rig.map(Steering.SLM)).after(new Shape.Warp(x.xUm(), y.xUm(), x.yUm(), y.yUm()));
    }

    /** From an engine's terms to the image's. Far outside its field a quadratic map has no inverse, and its affine part stands in. */
    static UnaryOperator<SamplePoint> toImage(FieldMap map) {
        if (map.equals(FieldMap.IDENTITY)) {
            return UnaryOperator.identity();
        }
        int terms = FieldMap.AFFINE_TERMS;
        var affine = new FieldMap(
                map.x().subList(0, terms), map.y().subList(0, terms), map.z().subList(0, terms));
        return sent -> {
            SamplePoint imaged = map.imaged(sent);
            return map.x().size() == terms || map.sent(imaged).distanceUm(sent) < 1e-3 ? imaged : affine.imaged(sent);
        };
    }
}
