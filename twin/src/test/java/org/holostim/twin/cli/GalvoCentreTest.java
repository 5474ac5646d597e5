package org.holostim.twin.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

/** The galvos carry the SLM's field, and the twin measures where its light then lands. */
class GalvoCentreTest extends Replays {
    private static final List<Target> FAR = List.of(
            new Target(900, -600, 0, 6),
            new Target(1010, -520, 20, 3),
            new Target(820, -690, -30, 6),
            new Target(905, -605, 40, 2));

    private static ObjectNode far() {
        return Commands.stimulate("far", FAR, 5).put("galvo_centre", "auto");
    }

    private static ObjectNode about(double xUm, double yUm) {
        return far().set("galvo_centre", Json.object().put("x_um", xUm).put("y_um", yUm));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "optics.defocus = 'exact'", """
  truth.as_calibrated = true
  [calibration.in_force]
  format = 1
  version = 1
  slm = { x = [3, 0.97, 0.1, 0], y = [-2, -0.1, 1.02, 0], z = [1, 0, 0, 1.1] }
  galvo = { x = [-5, 1.05, -0.05, 0], y = [4, 0.05, -0.95, 0], z = [0, 0, 0, 1] }
  """})
    void cellsFarOutsideTheSlmsFieldGetTheirLight(String toml) throws IOException {
        assertThat(play(
                        toml,
                        far(),
                        about(860, -560)
                                .put("id", "given")
                                .set(
                                        "spiral",
                                        Json.object().put("diameter_um", 10).put("turns", 1))))
                .as(err.toString())
                .isZero();
        assertThat(targets()).hasSize(8);
    }

    @Test
    void aBentFieldAndAMovedTissueAreFollowed() throws IOException {
        String toml = """
  truth.as_calibrated = true
  [calibration.in_force]
  format = 1
  version = 1
  slm = { x = [3, 0.97, 0.1, 0, 1e-4, 0, 5e-5, 0, 0, 0], y = [-2, -0.1, 1.02, 0, 0, 1e-4, 0, 0, 0, 0], z = [1, 0, 0, 1.1, 5e-5, 5e-5, 0, 0, 0, 0] }
  galvo = { x = [-5, 1.05, -0.05, 0, 1e-5, 0, 0, 0, 0, 0], y = [4, 0.05, -0.95, 0, 0, 1e-5, 0, 0, 0, 0], z = [0, 0, 0, 1, 1e-5, 1e-5, 0, 0, 0, 0] }
  """;
        assertThat(play(toml, Commands.of("t", "transform").put("shift_x_um", 5).put("rotation_deg", 0.3), far()))
                .as(err.toString())
                .isZero();
        assertThat(targets()).hasSize(4);
    }

    @Test
    void withoutACentreOrBeyondTheGalvosTheyAreRefused() throws IOException {
        assertThat(play("", far().without("galvo_centre"), about(5000, 0).put("id", "beyond")))
                .isOne();
        assertThat(report().get("not_done")
                        .valueStream()
                        .map(reply -> reply.at("/error/field").asString()))
                .containsExactly("targets[0].x_um", "galvo_centre");
    }

    @Test
    void autoNeedsNoMoreLightThanAnyCentreAround() throws IOException {
        List<ObjectNode> commands = new ArrayList<>(List.of(far()));
        for (int n = 0; n < 6; n++) {
            commands.add(about(890 + 50 * Math.cos(n), -610 + 50 * Math.sin(n)).put("id", "c" + n));
        }
        List<Double> laserMw = new ArrayList<>();
        JournalReader.read(
                journal("", commands.toArray(ObjectNode[]::new)),
                line -> {
                    if (line.kind() == Kind.PLAN) {
                        laserMw.add(line.json().get("laser_mw").asDouble());
                    }
                },
                _ -> {});
        assertThat(laserMw).hasSize(7).allMatch(mw -> laserMw.getFirst() <= mw);
    }

    @Test
    void autoKeepsTheZeroOrderOutOfAVesselThatLiesInTheMiddle() throws IOException {
        String toml =
                "optics.block_radius_um = 0\nslm.zero_order_fraction = 0.1\n[[keep_out]]\nname = 'vessel'\nmin_um = [780, -20, -20]\nmax_um = [820, 20, 20]";
        ObjectNode pair = Commands.stimulate("pair", List.of(new Target(740, 0, 0, 8), new Target(860, 0, 0, 8)), 5);
        assertThat(play(toml, pair.deepCopy().put("galvo_centre", "auto")))
                .as(err.toString())
                .isZero();
        assertThat(play(
                        toml,
                        pair.set("galvo_centre", Json.object().put("x_um", 800).put("y_um", 0))))
                .isOne();
        assertThat(report().at("/not_done/0/error/limit").asString()).isEqualTo("keep_out");
    }
}
