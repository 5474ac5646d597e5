package org.holostim.controller.plan;

import java.util.List;
import java.util.function.UnaryOperator;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.light.Extent;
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
    static Carrier at(double zUm, MappedStep step, Planner planner) {
        SamplePoint at = clearOfZeroOrder(planner.shadow.carrierAt(zUm), planner);
        step.require(
                step.sent().lit(),
                _ -> planner.reach.objection(at).or(() -> planner.stopObjection(new Target(at, 1, ""), "z_um")));
        return new Carrier(at, planner.rig.asGalvoStep(at));
    }

    private static SamplePoint clearOfZeroOrder(SamplePoint from, Planner planner) {
        SamplePoint at = from;
        while (!planner.isFirstRelease && planner.zeroOrder.disturbs(at)) {
            at = at.plus(1, 0, 0);
        }
        return at;
    }

    Foci aim(Step step) {
        return new Foci(
                List.of(new Target(at, 1, "")), Recipe.DEFAULT, step.foci().budgetMs());
    }

    /** Where the galvos must point for it to be on a target. */
    SamplePoint pointing(Target target) {
        return target.at().plus(-inGalvos.xUm(), -inGalvos.yUm(), 0);
    }

    /** What reaches it, of the laser's power. With no block it may sit on the zero order, whose light the target gets too. */
    double share(Solution solution, Planner planner) {
        SlmLight.Focus focus = planner.focus(solution, 0, 0, new Target(at, 1, ""));
        boolean onAxis = !planner.isFirstRelease && planner.zeroOrder.isBlank(List.of(focus.onSlm()));
        return focus.share() * focus.passed() + (onAxis ? planner.zeroOrder.share : 0);
    }

    /** Its light while the galvos hold it on one of a step's targets, and sweep it about there. */
    SlmLight light(MappedStep step, int target, Solution solution, Extent sweep, Planner planner) {
        SamplePoint stop = pointing(step.sent().target(target));
        UnaryOperator<SamplePoint> toImage = Maps.toImage(step.map());
        return new SlmLight(
                planner,
                solution,
                List.of(planner.focus(solution, 0, target, new Target(at, 1, ""))),
                sweep,
                onSlm -> toImage.apply(planner.rig.asGalvoStep(onSlm).plus(stop.xUm(), stop.yUm(), 0)));
    }

    ObjectNode describe(ObjectNode facts) {
        facts.putObject("carrier").put("x_um", at.xUm()).put("y_um", at.yUm()).put("z_um", at.zUm());
        return facts;
    }
}
