package org.holostim.twin.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.holostim.controller.files.Png;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Hologram;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.shape.Bitmap;
import org.holostim.controller.startup.Backend;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.sim.optics.Light;
import org.holostim.sim.optics.Panel;
import org.holostim.sim.optics.Picture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.node.ObjectNode;

class ShapesAndDepthTest extends Replays {
    private static final String SMALL = "slm.pupil_px = 576\n";

    private static ObjectNode disc(double zUm) {
        ObjectNode command = Commands.stimulate("disc", List.of(new Target(50, 30, zUm, 10)), 5);
        ((ObjectNode) command.at("/targets/0")).put("diameter_um", 14);
        return command;
    }

    private double[] each(String pointer) {
        return targets().mapToDouble(target -> target.at(pointer).asDouble()).toArray();
    }

    @Test
    void theExamplesDiscsAndPictureArriveAsAsked() throws IOException {
        assertThat(replay(EXAMPLES.resolve("shapes.jsonl"), "--strict"))
                .as(err.toString())
                .isZero();
        assertThat(Arrays.stream(each("/likeness_percent"))).hasSize(4).allMatch(percent -> percent > 98);
        assertThat(Files.readString(folder.resolve("out/report.html")))
                .contains("Asked irradiance", "Delivered irradiance");
    }

    @ParameterizedTest
    @CsvSource({
        "truth.shift_x_um = 3, lateral",
        "truth.shift_z_um = -5, axial",
        "truth.transmission = 0.6, power",
        "'truth.zernike = [[2, 2, 3]]', likeness"
    })
    void aDiscFailsInAWorldThatDiffers(String truth, String fault) throws IOException {
        assertThat(play(SMALL + truth, disc(0))).isEqualTo(1);
        assertThat(targets().findFirst().orElseThrow().get("faults").toString()).contains(fault);
    }

    /** The twin's own check shares the drawing of a shape with the solver, and this does not. */
    @Test
    void aPicturesColumnsAreXAndItsRowsYAndItsPeakIsUnderTheGatesEstimate() {
        var picture = new PhaseFrame(4, 2);
        picture.grey()[0] = (byte) 255;
        picture.grey()[6] = (byte) 85;
        RigFile file = RigFile.reference();
        var target = new Target(new SamplePoint(80, -50, 20), 1, "", Optional.of(new Bitmap(Png.of(picture), 30)));
        PhaseFrame frame = PhaseFrame.blank(file.rig().slm());
        try (Solver solver = Backend.CPU.solver(file.rig())) {
            Hologram hologram = solver.solve(List.of(target), Recipe.DEFAULT, Budget.UNLIMITED, null, frame);
            Light light = Light.from(Panel.settled(frame), file.rig(), file.truth());
            BiFunction<Integer, Integer, Picture> pixel = (column, row) ->
                    light.irradiance(new SamplePoint(35 + 30 * column, -65 + 30 * row, 20), 200, 200, 0.15);
            ToDoubleFunction<Picture> power = seen -> IntStream.range(0, 200 * 200)
                            .mapToDouble(i -> seen.at(i % 200, i / 200))
                            .sum()
                    * 0.15
                    * 0.15;
            double mw = hologram.share(0) * 0.8 * 0.97;
            assertThat(power.applyAsDouble(pixel.apply(0, 0))).isCloseTo(0.75 * mw, withinPercentage(4));
            assertThat(power.applyAsDouble(pixel.apply(2, 1))).isCloseTo(0.25 * mw, withinPercentage(4));
            assertThat(power.applyAsDouble(pixel.apply(0, 1))).isLessThan(0.02 * mw);
            assertThat(mw * hologram.peakPerUm2() / pixel.apply(0, 0).max()).isBetween(1.0, 4.0);
        }
    }

    @Test
    void theParabolicLensLosesDeepFociAndTheExactOneRecoversThem() {
        Path script = EXAMPLES.resolve("deep.jsonl");
        assertThat(replay(
                        script,
                        "--pictures",
                        "0",
                        "--rig",
                        EXAMPLES.resolve("parabolic-lens.toml").toString()))
                .isEqualTo(1);
        // Of 5 mW each, at 0, 25, 50, 100 and 150 µm.
        assertThat(each("/delivered/power_mw"))
                .containsExactly(new double[] {5, 5 * 0.41, 5 * 0.28, 5 * 0.15, 5 * 0.11}, within(0.25));
        assertThat(replay(
                        script,
                        "--strict",
                        "--pictures",
                        "0",
                        "--rig",
                        EXAMPLES.resolve("high-aperture.toml").toString()))
                .as(err.toString())
                .isZero();
    }

    @Test
    void aDeepDiscUsesTheExactLensToo() throws IOException {
        assertThat(play("optics.defocus = 'exact'", disc(120)))
                .as(err.toString())
                .isZero();
        assertThat(play("truth.defocus = 'exact'", disc(120))).isEqualTo(1);
    }

    @Test
    void anAberrationCostsLightUntilItIsUndone() throws IOException {
        ObjectNode point = Commands.stimulate("point", List.of(new Target(50, 30, 0, 10)), 5);
        String terms = ".zernike = [[2, -2, 0.15], [3, 3, 0.1]]";
        assertThat(play(SMALL + "truth" + terms, point)).isEqualTo(1);
        assertThat(each("/power_error_percent")[0]).isLessThan(-50);
        assertThat(play(SMALL + "optics" + terms, point, disc(0)))
                .as(err.toString())
                .isZero();
    }

    @Test
    void aRealSlmWithNoStatedLensGetsANote() throws IOException {
        assertThat(play("""
                slm = { driver = "monitor", pupil_px = 576 }
                limits = { target_power_mw = 20, total_power_mw = 100, command_energy_mj = 100, average_power_mw = 100 }
                """, Commands.stimulate("one", List.of(new Target(50, 30, 0, 10)), 5)))
                .as(err.toString())
                .isZero();
        assertThat(Files.readString(folder.resolve("out/report.html"))).contains("does not state optics.defocus");
    }

    /** Release 0.1.0 recorded this, with the exact lens and one target 150 µm deep. It must never be edited or recorded again. */
    @Test
    void anOlderSolveIsReplayedAsItWasMadeAndItsDeepTargetIsFoundWeak() {
        assertThat(replay(Path.of("src/test/resources/journal-format-1-deep"), "--pictures", "0"))
                .isOne();
        assertThat(report().get("departures")).isEmpty();
        double[] errors = each("/power_error_percent");
        assertThat(errors[0]).isBetween(-1.0, 1.0);
        assertThat(errors[1]).isBetween(-12.0, -9.0);
    }
}
