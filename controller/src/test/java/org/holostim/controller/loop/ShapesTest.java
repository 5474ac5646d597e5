package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Instant;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.holostim.controller.files.Png;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Ending;
import org.holostim.controller.hologram.Hologram;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.ReferenceKernel;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.shape.Disc;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.node.ObjectNode;

/** What the controller makes of discs and pictures. The twin's tests look at their light. */
class ShapesTest {
    /** 40 x 10 pixels, of which only the first and last of the top row are lit. */
    private static String corners() {
        var picture = new PhaseFrame(40, 10);
        picture.grey()[0] = (byte) 255;
        picture.grey()[39] = (byte) 255;
        return Base64.getMimeEncoder().encodeToString(Png.of(picture)).replace("\r\n", "\\n");
    }

    private static String command(String fields) {
        return ("{'id': 'a', 'type': 'stimulate', 'duration_ms': 5, " + fields + "}")
                .replace("DISC", "'x_um': 60, 'y_um': 0, 'power_mw': 5, 'diameter_um': 20")
                .replace("PICTURE", "'png': '" + corners() + "', 'y_um': 60")
                .replace('\'', '"');
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            | 'targets': [{DISC}]                                          | done |
            | 'targets': [{DISC}], 'spiral': {'diameter_um': 5, 'turns': 2} | done |
            | 'image': {PICTURE, 'um_per_px': 4, 'power_mw': 150}           | done |
            | 'targets': [{'x_um': 0, 'y_um': 0, 'power_mw': 5, 'diameter_um': 10}]   | done | galvo_offset
            | 'targets': [{'x_um': 0, 'y_um': 40, 'power_mw': 101, 'diameter_um': 10}] | refused limit | target_power_mw
            | 'targets': [{DISC}, {'x_um': 0, 'y_um': 40, 'power_mw': 1}]  | refused | or none of them
            | 'targets': [{DISC}], 'engine': 'galvo'                       | refused | only with the engine slm
            | 'targets': [{DISC}], 'algorithm': 'rs'                       | refused | must be wgs or gs
            | 'targets': [{DISC}], 'image': {}                             | refused | together with targets
            | 'image': {'png': '#', 'um_per_px': 1, 'power_mw': 1}         | refused | base64
            | 'image': {'png': 'AAAA', 'um_per_px': 1, 'power_mw': 1}      | refused | image[0].png is not a PNG
            | 'image': {PICTURE, 'um_per_px': 12, 'power_mw': 1}           | refused out_of_range | image[0].x_um at the edge
            limits.peak_irradiance_mw_per_um2 = 0.05 | 'targets': [{DISC}]                       | refused limit | peak_irradiance_mw_per_um2
            limits.peak_irradiance_mw_per_um2 = 0.05 | 'targets': [{'x_um': 60, 'y_um': 0, 'power_mw': 1}] | refused limit | peak_irradiance_mw_per_um2
            keep_out = [{name = 'v', centre_um = [74, 0, 0], radius_um = 5}]  | 'targets': [{DISC}] | refused limit | keep_out
            keep_out = [{name = 'v', centre_um = [76, 0, 0], radius_um = 5}]  | 'targets': [{DISC}] | done |
            keep_out = [{name = 'v', centre_um = [78, 42, 0], radius_um = 1}] | 'image': {PICTURE, 'um_per_px': 4, 'power_mw': 1} | refused limit | keep_out
            keep_out = [{name = 'v', centre_um = [0, 60, 0], radius_um = 30}] | 'image': {PICTURE, 'um_per_px': 4, 'power_mw': 1} | done |
            """)
    void eachIsDoneOrRefusedForItsCause(String toml, String fields, String outcome, String words) {
        try (var rig = new TestRig("slm.pupil_px = 256\n" + (toml == null ? "" : toml)).armed()) {
            ObjectNode reply = rig.call(command(fields));
            assertThat(TestRig.outcome(reply)).as(reply.toString()).startsWith(outcome);
            assertThat(reply.toString()).contains(words == null ? "energy_mj" : words);
            assertThat(rig.litMs()).isCloseTo(outcome.equals("done") ? 5 : 0, within(1e-6));
        }
    }

    private static ObjectNode discs(ObjectNode step) {
        step.get("targets").forEach(target -> ((ObjectNode) target).put("diameter_um", 12));
        return step;
    }

    @Test
    void aFewBytesOfPictureCannotStandForEndlessWork() {
        var picture = new PhaseFrame(1, 1);
        picture.grey()[0] = 1;
        ObjectNode step = Json.object().put("duration_ms", 1);
        step.putObject("image")
                .put("png", Base64.getEncoder().encodeToString(Png.of(picture)))
                .put("um_per_px", 100)
                .put("power_mw", 1)
                .put("x_um", 100);
        ObjectNode stack = step.deepCopy();
        stack.putArray("image").addAll(Collections.nCopies(16, step.get("image")));
        try (var rig = new TestRig("").armed()) {
            assertThat(rig.call(Commands.sequence("steps", Collections.nCopies(101, step)))
                            .toString())
                    .contains("too_large", "with discs or pictures");
            assertThat(rig.call(Commands.sequence("area", Collections.nCopies(20, stack)))
                            .toString())
                    .contains("too_large", "targets in all");
        }
    }

    @Test
    void aSolveThatRunsOutOfTimeCanBeRepeatedFromItsSteps() {
        Rig rig = RigFile.parse("slm.pupil_px = 128", "test").rig();
        var clock = new VirtualClock(Instant.EPOCH);
        List<Target> disc = List.of(new Target(new SamplePoint(50, 0, 0), 1, "", Optional.of(new Disc(30))));
        PhaseFrame frame = PhaseFrame.blank(rig.slm());
        try (var solver = new Solver(new ReferenceKernel(new Pupil(rig.slm(), rig.optics())), clock)) {
            // Each iteration takes 10 ms, and the eighth would leave no time for the frame.
            Budget budget = Budget.ofMillis(85, () -> {
                clock.advanceTo(clock.nowNanos() + 10_000_000);
                return false;
            });
            Hologram.Effort effort =
                    solver.solve(disc, Recipe.DEFAULT, budget, null, frame).effort();
            assertThat(List.of(effort.ending(), effort.steps())).containsExactly(Ending.BUDGET, 7);
            String checksum = frame.checksum();
            solver.solve(disc, Recipe.DEFAULT, Budget.ofSteps(7), null, frame);
            assertThat(frame.checksum()).isEqualTo(checksum);
        }
    }

    @Test
    void sixteenDepthsAreTheLimit() {
        try (var rig = new TestRig("slm.pupil_px = 256").armed()) {
            for (int depths : new int[] {16, 17}) {
                List<Target> cells = IntStream.range(0, depths)
                        .mapToObj(n -> new Target(20 * n - 150, 70, 10 * n, 1))
                        .toList();
                assertThat(TestRig.outcome(rig.call(discs(Commands.stimulate("d" + depths, cells, 1)))))
                        .isEqualTo(depths == 16 ? "done" : "refused too_large");
            }
        }
    }

    @Test
    void aSequenceDrawsShapesAndPointsAgainWithTheirAberration() {
        try (var rig = new TestRig("slm.pupil_px = 256\noptics.zernike = [[3, 1, 0.4]]").armed()) {
            List<ObjectNode> steps = IntStream.range(0, 4)
                    .mapToObj(n -> n % 2 == 0
                            ? discs(Commands.step(List.of(new Target(50, 20 * n, 0, 2)), 2))
                            : Commands.step(List.of(new Target(50, 20 * n, 0, 2)), 2))
                    .toList();
            assertThat(rig.call(Commands.sequence("s", steps))
                            .path("steps_delivered")
                            .asInt())
                    .isEqualTo(4);
        }
    }
}
