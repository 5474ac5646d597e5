package org.holostim.controller.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.holostim.controller.loop.TestRig.outcome;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.loop.TestRig;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Step;
import org.holostim.controller.startup.Backend;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Rig;
import org.holostim.sim.optics.Light;
import org.holostim.sim.optics.Panel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.node.ObjectNode;

class BlockShadowTest {
    private static final String FULL_SIZE = "slm.pupil_px = 1152";

    @Test
    void shadedTargetsStillGetTheirPowerInTheWaveModel() {
        try (var rig = new TestRig(FULL_SIZE)) {
            Rig spec = rig.rig.rig();
            List<Target> targets = List.of(
                    new Target(0, 0, 25, 2),
                    new Target(-6, 6, -8, 2),
                    new Target(8.2, 0, 0, 2),
                    new Target(5, -20, 45, 2),
                    new Target(80, 60, 0, 2));
            var planner = new Planner(spec);
            var step = new Step("", new Foci(targets, Recipe.DEFAULT, 1000), 1, 1, 1, OptionalDouble.empty());
            Draft draft = planner.draft(step);
            PhaseFrame frame = PhaseFrame.blank(spec.slm());
            try (Solver solver = Backend.CPU.solver(spec)) {
                Foci aim = draft.aim().orElseThrow();
                StepPlan plan = draft.plan(Optional.of(new Solution(
                        aim, solver.solve(aim.targets(), aim.recipe(), Budget.UNLIMITED, null, frame), "")));
                Light light = Light.from(Panel.settled(frame), spec, rig.rig.truth());
                assertThat(aim.targets().getFirst().powerMw()).isGreaterThan(3);
                assertThat(targets)
                        .allSatisfy(target -> assertThat(plan.laserMw() * light.shareAt(target.at()))
                                .isCloseTo(2, withinPercentage(6)));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"0,0,0", "7.5,0,1", "2,-3,-9"})
    void withoutGalvosAHiddenTargetCanBePreparedWithAWarningButNotStimulated(double x, double y, double z) {
        try (var rig = new TestRig(FULL_SIZE + "\ngalvos = { present = false }\n").armed()) {
            List<Target> targets = List.of(new Target(50, 50, 0, 1), new Target(x, y, z, 1));
            ObjectNode reply = rig.stimulate(targets, 1);
            assertThat(outcome(reply) + " " + reply.at("/error/field").asString())
                    .isEqualTo("refused out_of_range targets[1]");
            assertThat(rig.call(Commands.prepare("p", targets))
                            .at("/warnings/0")
                            .asString())
                    .contains("targets[1]");
        }
    }
}
