package org.holostim.controller.internal.faults;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.Steering;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Random rigs. Each is the reference rig's geometry on a pupil of 48 pixels, which is small enough to measure by brute force: a
 * field of ±30 µm, foci 1.25 µm wide, and somata of 10 µm.
 */
final class Worlds {
    static final double PERIOD_UM = 60;
    static final double WINDOW_MS = 1000;
    static final double WATCHDOG_MS = 100;

    private static final String COMMON = """
   slm = { width_px = 52, height_px = 48, pupil_px = 48, pitch_um = 72 }
   optics = { wavelength_nm = 2000, focal_length_mm = 2.16, immersion_index = 1, beam_waist_mm = 2 }
   laser = { sample_rate_hz = 100000 }
   galvos = { soma_diameter_um = 10, um_per_volt = 40, settle_us = 50 }
   tissue = { cell_count = 0 }
   limits = { target_power_mw = 20, total_power_mw = 60, command_energy_mj = 6, average_power_mw = 9, average_window_s = 1, imaging_power_mw = 2 }
   supervision = { watchdog_ms = 100, device_timeout_ms = 300, solver_timeout_ms = 3000 }
   truth = { as_calibrated = true }
   """;
    static final RigFile PLAIN = RigFile.parse(COMMON, "the rig for faults");

    private Worlds() {}

    static ObjectNode settings(SplittableRandom random) {
        ObjectNode settings = PLAIN.settings().deepCopy();
        settings.withObjectProperty("slm")
                .put("zero_order_fraction", random.nextInt(4) == 0 ? 0 : random.nextDouble(0.01, 0.06));
        int feed = random.nextInt(3);
        settings.withObjectProperty("slm").put("flip_triggered", feed > 0).put("preloaded_frames", feed == 2 ? 20 : 0);
        settings.withObjectProperty("optics").put("block_radius_um", random.nextBoolean() ? 0 : 3);
        if (random.nextInt(4) == 0) {
            settings.withObjectProperty("optics").put("field_stop_um", random.nextDouble(28, 45));
        }
        if (random.nextBoolean()) {
            settings.withObjectProperty("laser").set("power_table", Json.MAPPER.valueToTree(new double[][] {
                {0, random.nextDouble(0.5, 4)}, {0.5, 880}, {2, 6000}
            }));
        }
        settings.withObjectProperty("limits")
                .put("cell_power_mw", random.nextInt(3) == 0 ? random.nextDouble(12, 40) : 20)
                // The larger is two windows of the average, so that one sequence can pass that by itself.
                .put("command_energy_mj", random.nextBoolean() ? 6 : 14)
                .put("keep_out_mw", random.nextDouble(0.5, 1.5))
                .put("peak_irradiance_mw_per_um2", random.nextInt(5) == 0 ? random.nextDouble(6, 12) : 500);
        ArrayNode volumes = settings.putArray("keep_out");
        volumes.add(vessel(random, random.nextBoolean() ? random.nextInt(-60, 60) / 10.0 : random.nextDouble(-25, 25)));
        volumes.add(
                random.nextInt(3) == 0
                        ? ball(0, 0, 0, random.nextDouble(2, 5))
                        : ball(
                                random.nextDouble(-30, 30),
                                random.nextDouble(-30, 30),
                                random.nextDouble(-4, 4),
                                random.nextDouble(2, 8)));
        // Beyond the SLM's field, where the replicas fall.
        volumes.add(vessel(random, random.nextDouble(32, 45)));
        if (random.nextInt(3) > 0) {
            ObjectNode map = map(random);
            ObjectNode calibration = settings.withObjectProperty("calibration")
                    .putObject("in_force")
                    .put("format", 1)
                    .put("version", 1);
            Stream.of(Steering.values()).forEach(engine -> calibration.set(engine.spelling(), map));
        }
        return settings;
    }

    /** A box along x or y, with one face at a given distance from the axis. */
    private static ObjectNode vessel(SplittableRandom random, double faceUm) {
        int axis = random.nextInt(2);
        double[] min = {-random.nextDouble(5, 70), -random.nextDouble(5, 70), -random.nextDouble(3, 20)};
        double[] max = {random.nextDouble(5, 70), random.nextDouble(5, 70), random.nextDouble(3, 20)};
        double widthUm = random.nextDouble(4, 10);
        boolean mirrored = random.nextBoolean();
        min[axis] = mirrored ? -faceUm - widthUm : faceUm;
        max[axis] = mirrored ? -faceUm : faceUm + widthUm;
        ObjectNode box = Json.object().put("name", "vessel");
        box.set("min_um", Json.MAPPER.valueToTree(min));
        return box.set("max_um", Json.MAPPER.valueToTree(max));
    }

    private static ObjectNode ball(double xUm, double yUm, double zUm, double radiusUm) {
        return Json.object()
                .put("name", "tip")
                .put("radius_um", radiusUm)
                .set("centre_um", Json.MAPPER.valueToTree(new double[] {xUm, yUm, zUm}));
    }

    /** It may scale each axis by itself, turn, mirror, shift, tilt and bend the field. */
    private static ObjectNode map(SplittableRandom random) {
        double radians = random.nextBoolean() ? 0 : random.nextDouble(2 * Math.PI);
        double across = random.nextDouble(0.65, 1.3);
        double down = random.nextInt(3) == 0 ? across : random.nextDouble(0.65, 1.3);
        if (random.nextInt(3) == 0) {
            across = random.nextBoolean() ? 0.65 : 1.3;
            down = 0.65 + 1.3 - across;
        }
        across *= random.nextInt(4) == 0 ? -1 : 1;
        double tilt = random.nextInt(3) == 0 ? random.nextDouble(-0.04, 0.04) : 0;
        double[][] factors = {
            {random.nextDouble(-2, 2), across * Math.cos(radians), -across * Math.sin(radians), 0},
            {random.nextDouble(-2, 2), down * Math.sin(radians), down * Math.cos(radians), 0},
            {0, tilt, 0, 1}
        };
        boolean bent = random.nextInt(4) == 0;
        ObjectNode map = Json.object();
        for (int axis = 0; axis < 3; axis++) {
            ArrayNode list = map.putArray("xyz".substring(axis, axis + 1));
            Arrays.stream(factors[axis]).forEach(list::add);
            random.doubles(bent ? 6 : 0, -1e-4, 1e-4).forEach(list::add);
        }
        return map;
    }
}
