package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.holostim.controller.loop.TestRig.CELLS;
import static org.holostim.controller.loop.TestRig.OTHER_CELLS;
import static org.holostim.controller.loop.TestRig.outcome;

import java.util.List;
import java.util.Optional;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.FlakyDevice;
import org.holostim.controller.hologram.FlakyPictures;
import org.holostim.controller.hologram.HostWorkspace;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.hologram.picture.ReferenceProjector;
import org.holostim.controller.hologram.vector.VectorKernel;
import org.holostim.controller.internal.device.Projectors;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.clock.RigClock;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.node.ObjectNode;

class LosingTheGpuTest {
    private final FlakyPictures pictures = new FlakyPictures();
    private FlakyDevice gpu;

    private TestRig rig(VirtualLoop.Pacing pacing) {
        return new TestRig("", pacing, rig -> {
            gpu = new FlakyDevice(rig);
            var cpu = new HostWorkspace(new VectorKernel(gpu.pupil(), 1));
            return new Solver(new Solver.Choice(gpu, "it is faster"), cpu, RigClock.system())
                    .projectingOn(new Projectors(
                            ReferenceProjector::new, new Projectors.Choice(Optional.of(pictures), "it is faster too")));
        });
    }

    private static ObjectNode discs(ObjectNode command, double... depthsUm) {
        for (double zUm : depthsUm) {
            command.withArray("targets")
                    .addObject()
                    .put("x_um", 60 + zUm)
                    .put("y_um", 50)
                    .put("z_um", zUm)
                    .put("power_mw", 2)
                    .put("diameter_um", 12);
        }
        return command;
    }

    private static ObjectNode litDisc(String id) {
        return discs(Commands.stimulate(id, List.of(), 10), 0);
    }

    @Test
    void shapesSayWhereTheyWereSolvedAndWhyNotOnTheDevice() {
        pictures.mostPlanes = 1;
        try (TestRig rig = rig(VirtualLoop.Pacing.INSTANT)) {
            ObjectNode flat = rig.call(discs(Commands.prepare("flat", List.of()), 0));
            ObjectNode deep = rig.call(discs(Commands.prepare("deep", List.of()), 0, 40));
            assertThat(flat.get("backend").asString()).isEqualTo("tornado");
            assertThat(flat.has("backend_reason")).isFalse();
            assertThat(deep.get("backend").asString()).isEqualTo("cpu");
            assertThat(deep.get("backend_reason").asString()).isEqualTo("it has too little room");
            assertThat(rig.statuses.getLast().get("shapes_backend").asString()).isEqualTo("tornado");
        }
        assertThat(pictures.closed).isTrue();
    }

    @Test
    void aFailureWithShapesFailsThemDarkAndLeavesEveryKindToTheCpu() {
        try (TestRig rig = rig(VirtualLoop.Pacing.INSTANT).armed()) {
            pictures.vanish();
            assertThat(outcome(rig.call(litDisc("during")))).isEqualTo("failed device");
            assertThat(rig.litMs()).isZero();
            assertThat(rig.state()).isEqualTo("armed");
            assertThat(rig.statuses.getLast().get("shapes_backend_reason").asString())
                    .contains("fell off the bus");
            for (ObjectNode command : List.of(litDisc("after"), Commands.stimulate("points", CELLS, 10))) {
                ObjectNode next = rig.call(command);
                assertThat(outcome(next)).isEqualTo("done");
                assertThat(next.get("backend").asString()).isEqualTo("cpu");
            }
        }
    }

    @Test
    void thatCommandFailsDarkAndTheNextUsesTheCpu() {
        try (TestRig rig = rig(VirtualLoop.Pacing.INSTANT).armed()) {
            assertThat(rig.statuses.getLast().get("backend_device").asString()).isEqualTo("Flaky 3000");
            assertThat(rig.call(Commands.prepare("shown", CELLS)).get("backend").asString())
                    .isEqualTo("tornado");
            gpu.vanish();

            assertThat(outcome(rig.stimulate(OTHER_CELLS, 10))).isEqualTo("failed device");
            assertThat(rig.litMs()).isZero();
            assertThat(rig.events("warning")).singleElement().asString().contains("CPU", "fell off the bus");
            assertThat(rig.state()).isEqualTo("armed");
            assertThat(rig.statuses.getLast().get("backend_reason").asString()).contains("fell off the bus");

            ObjectNode next = rig.stimulate(CELLS, 10);
            assertThat(rig.statuses.getLast().get("shapes_backend").asString()).isEqualTo("cpu");
            assertThat(outcome(next)).isEqualTo("done");
            assertThat(next.get("backend").asString()).isEqualTo("cpu");
            assertThat(rig.litMs()).isEqualTo(10);
        }
    }

    @Test
    void aSequenceThatIsLitGoesDarkAndTheQueueGoesOn() {
        try (TestRig rig = rig(VirtualLoop.Pacing.MANUAL).armed()) {
            ObjectNode sequence = Commands.of("sequence", "sequence");
            for (List<Target> targets : List.of(CELLS, OTHER_CELLS)) {
                sequence.withArray("steps")
                        .add(Commands.step(targets, 100).put("at_ms", targets.equals(CELLS) ? 0 : 2000));
            }
            rig.send(sequence);
            rig.send(Commands.prepare("queued", CELLS));
            // Both are solved and the first is drawn again. The second is drawn while the first is lit.
            for (int solve = 0; solve < 3; solve++) {
                rig.loop.finishSolve(Budget.UNLIMITED);
            }
            rig.loop.finishSecuring();
            rig.pass(50);
            gpu.vanish();
            rig.loop.finishSolve(Budget.UNLIMITED);
            rig.loop.finishSolve(Budget.UNLIMITED);
            rig.pass(500);

            assertThat(outcome(rig.replyTo("sequence"))).isEqualTo("failed device");
            assertThat(rig.litMs())
                    .isBetween(30.0, 50.0)
                    .isCloseTo(rig.replyTo("sequence").get("lit_ms").asDouble(), within(0.01));
            assertThat(outcome(rig.replyTo("queued"))).isEqualTo("done");
        }
    }

    @Test
    void aFailureInAStoppedSolveCostsNoLaterCommand() {
        try (TestRig rig = rig(VirtualLoop.Pacing.MANUAL)) {
            rig.send(Commands.prepare("stopped", CELLS));
            rig.halt(Code.STOPPED);
            rig.send(Commands.prepare("later", OTHER_CELLS));
            gpu.vanish();
            rig.loop.finishSolve(Budget.UNLIMITED);
            rig.loop.finishSolve(Budget.UNLIMITED);
            assertThat(outcome(rig.replyTo("later"))).isEqualTo("done");
            assertThat(rig.events("warning")).hasSize(1);
        }
    }
}
