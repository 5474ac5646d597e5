package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.node.ObjectNode;

class TransformTest {
    private static ObjectNode shift(TestRig rig, double xUm) {
        return Commands.of(rig.id(), "transform").put("shift_x_um", xUm);
    }

    private static String frame(TestRig rig, List<Target> targets) {
        return rig.call(Commands.prepare(rig.id(), targets)).get("frame_crc").asString();
    }

    @Test
    void targetsAreTurnedAndThenShiftedUntilTheNextTransform() {
        try (var rig = new TestRig("limits.transform_rotation_deg = 90")) {
            String there = frame(rig, List.of(new Target(-10, 60, 5, 1)));
            assertThat(TestRig.outcome(
                            rig.call(shift(rig, 10).put("rotation_deg", 90).put("shift_z_um", 5))))
                    .isEqualTo("done");
            assertThat(frame(rig, List.of(new Target(60, 20, 0, 1)))).isEqualTo(there);

            rig.armed().stimulate(TestRig.CELLS, 1);
            assertThat(rig.statuses.getLast().at("/transform/rotation_deg").asDouble())
                    .isEqualTo(90);
            assertThat(rig.events("plan").getLast().at("/transform/shift_x_um").asDouble())
                    .isEqualTo(10);
            assertThat(rig.events("plan").getLast().at("/targets/0/x_um").asDouble())
                    .isEqualTo(60);

            rig.call("transform", rig.id());
            assertThat(frame(rig, List.of(new Target(-10, 60, 5, 1)))).isEqualTo(there);
        }
    }

    @Test
    void oneThatIsTooLargeIsRefusedAndChangesNothing() {
        try (var rig = new TestRig("")) {
            String before = frame(rig, TestRig.OTHER_CELLS);
            assertThat(rig.call(shift(rig, 40).put("shift_y_um", 40))
                            .at("/error/limit")
                            .asString())
                    .isEqualTo("transform_shift_um");
            assertThat(rig.call(shift(rig, 0).put("rotation_deg", -11))
                            .at("/error/limit")
                            .asString())
                    .isEqualTo("transform_rotation_deg");
            assertThat(frame(rig, TestRig.OTHER_CELLS)).isEqualTo(before);
        }
    }

    @Test
    void aKeepOutVolumeCountsWhereATargetWasAndWhereItGoes() {
        try (var rig = new TestRig("keep_out = [{name = 'v', centre_um = [80, 0, 0], radius_um = 5}]")) {
            rig.armed().call(shift(rig, 20));
            for (double xUm : new double[] {60, 80}) {
                assertThat(TestRig.outcome(rig.stimulate(List.of(new Target(xUm, 0, 0, 1)), 1)))
                        .isEqualTo("refused limit");
            }
            assertThat(TestRig.outcome(rig.stimulate(List.of(new Target(70, 0, 0, 1)), 1)))
                    .isEqualTo("done");
        }
    }

    @Test
    void aStaleOneAllowsNoLight() {
        try (var rig = new TestRig("")) {
            rig.armed().call(shift(rig, 1).put("valid_ms", 100));
            assertThat(TestRig.outcome(rig.stimulate(TestRig.CELLS, 1))).isEqualTo("done");
            rig.pass(100);
            assertThat(TestRig.outcome(rig.stimulate(TestRig.CELLS, 1))).isEqualTo("refused expired");
            assertThat(rig.litMs()).isEqualTo(1);
        }
    }

    /** Held a quarter of a period in, the cell is 30 µm from where it rests. */
    @Test
    void aDriftingCellGlowsOnlyUnderAScanThatFollowsIt() {
        try (var rig =
                new TestRig("tissue = {cells_um = [[60, 20, 0]], drift_um = [30, 0, 0], drift_period_s = 400}")) {
            rig.armed().pass(100_000);
            DoubleSupplier volts = () -> {
                rig.call(Commands.stimulate(rig.id(), List.of(new Target(60, 20, 0, 10)), 20)
                        .put("type", "scan"));
                return rig.events("trace").getLast().at("/f0_volts/0").asDouble();
            };
            double missed = volts.getAsDouble();
            rig.call(shift(rig, 30));
            assertThat(volts.getAsDouble()).isGreaterThan(5 * missed);
        }
    }

    @Test
    void aScanThatIsNotSavedLeavesNoFiles(@TempDir Path folder) {
        try (var rig = new TestRig("", VirtualLoop.Pacing.INSTANT, folder, Instant.EPOCH, 1 << 20)) {
            ObjectNode reply = rig.armed()
                    .call(Commands.stimulate("s", TestRig.OTHER_CELLS, 5)
                            .put("type", "scan")
                            .put("save", false));
            assertThat(reply.get("trace_points").asInt()).isPositive();
            assertThat(folder.resolve("scans")).doesNotExist();
        }
    }
}
