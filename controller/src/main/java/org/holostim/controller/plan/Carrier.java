package org.holostim.controller.plan;

import java.util.List;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.rig.SamplePoint;
import tools.jackson.databind.node.ObjectNode;

/**
 * The one focus that the galvos carry around. The beam always passes the SLM, whose plain reflection the block would stop, so
 * it is a hologram too: just clear of the block, and at the targets' depth.
 *
 * @param inGalvos its place in the galvos' own terms, which a calibration may have turned against the SLM's
 */
record Carrier(SamplePoint at, SamplePoint inGalvos) {
    static Carrier at(double zUm, Step step, Planner planner) {
        var at = planner.shadow.carrierAt(zUm);
        planner.reach.objection(at).ifPresent(objection -> {
            throw Planner.outOfRange(step.targetPath(step.lit()[0]) + "." + objection.field(), objection.problem());
        });
        return new Carrier(at, planner.rig.asGalvoStep(at));
    }

    Foci aim(Step step) {
        return new Foci(
                List.of(new Target(at, 1, "")), Recipe.DEFAULT, step.foci().budgetMs());
    }

    /** Where the galvos must point for it to be on a target. */
    SamplePoint pointing(Target target) {
        return target.at().plus(-inGalvos.xUm(), -inGalvos.yUm(), 0);
    }

    ObjectNode describe(ObjectNode facts) {
        facts.putObject("carrier").put("x_um", at.xUm()).put("y_um", at.yUm()).put("z_um", at.zUm());
        return facts;
    }
}
