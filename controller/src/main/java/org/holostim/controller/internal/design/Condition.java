package org.holostim.controller.internal.design;

import java.util.List;
import org.holostim.controller.plan.StepPlan;
import tools.jackson.databind.node.ObjectNode;

/**
 * One group at one power, which the rig has been found able to deliver.
 *
 * @param step its fields in a sequence
 */
record Condition(
        String group, List<Integer> cells, Experiment.Power power, ObjectNode step, StepPlan plan, StepPlan shamPlan) {
    String label() {
        return step.path("label").asString();
    }
}
