package org.holostim.controller.files;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.drivers.ad9959.Dwells;
import org.holostim.drivers.rig.AodSpec;
import org.holostim.drivers.rig.Curve;
import org.holostim.drivers.rig.DdsSpec;
import org.holostim.drivers.rig.Drift;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.TissueSpec;

/** The parts of a rig file that describe the galvos, the AODs and the simulated tissue. */
final class ScannerSections {
    /** Keys that have no default, by section. */
    static final Map<String, Set<String>> OPTIONAL = Map.ofEntries(
            Map.entry("slm", Set.of("flip_triggered", "draw_ms")),
            Map.entry("galvos", Set.of("max_speed_um_per_us", "max_acceleration_um_per_us2")),
            Map.entry("aod", Set.of("acceptance_table", "band_table")),
            Map.entry("laser", Set.of("power_table")),
            Map.entry("limits", Set.of("cell_power_mw")),
            Map.entry("optics", Set.of("field_stop_um", "defocus_assumed")),
            Map.entry("meadowlark", Set.of("first_edge_shows")),
            Map.entry("daqmx", Set.of("pmt_range_volts")),
            Map.entry("tissue", Set.of("cells_um")),
            Map.entry("truth", Set.of("as_calibrated")),
            Map.entry("calibration", Set.of("in_force")));

    private ScannerSections() {}

    static Optional<GalvoSpec> galvos(Fields galvos) {
        if (!galvos.flag("present")) {
            return Optional.empty();
        }
        double[] inertia = galvos.numbers("inertia_kg_m2", "x", "y");
        double[] friction = galvos.numbers("friction_kg_m2_per_s", "x", "y");
        double[] stiffness = galvos.numbers("stiffness_n_m_per_rad", "x", "y");
        ToDoubleFunction<String> limit = key -> galvos.has(key) ? galvos.number(key) : Double.POSITIVE_INFINITY;
        return Optional.of(new GalvoSpec(
                new GalvoSpec.Axis(inertia[0], friction[0], stiffness[0]),
                new GalvoSpec.Axis(inertia[1], friction[1], stiffness[1]),
                galvos.number("um_per_volt"),
                galvos.number("max_volts"),
                limit.applyAsDouble("max_speed_um_per_us"),
                limit.applyAsDouble("max_acceleration_um_per_us2"),
                galvos.number("settle_us"),
                galvos.number("soma_diameter_um"),
                galvos.number("min_dwell_us")));
    }

    static Optional<AodSpec> aod(Fields aod, Fields dds) {
        if (!aod.flag("present")) {
            return Optional.empty();
        }
        var spec = new AodSpec(
                aod.number("wavelength_nm"),
                aod.number("sound_m_per_s"),
                aod.number("centre_mhz"),
                aod.number("window_mhz"),
                aod.number("dwell_us"),
                aod.number("access_us"),
                aod.number("depth_um_per_chirp"),
                aod.number("max_chirp_mhz_per_us"),
                aod.number("field_um"),
                aod.number("peak_efficiency"),
                response(aod, "acceptance"),
                response(aod, "band"),
                new DdsSpec(
                        dds.number("reference_mhz"),
                        dds.integer("pll_factor"),
                        dds.number("sample_rate_hz"),
                        dds.choice("falling_ramp", DdsSpec.FallingRamp.MIRRORED),
                        dds.number("guard_ns")));
        // Refuses a sample rate that cannot load a point within the dwell.
        var _ = new Dwells(spec.dds(), spec.dwellUs(), false);
        return Optional.of(spec);
    }

    private static AodSpec.Response response(Fields aod, String name) {
        return aod.has(name + "_table")
                ? new AodSpec.Response.Measured(curve(aod, name + "_table", "MHz", "efficiency"))
                : new AodSpec.Response.Fitted(aod.number("centre_mhz"), aod.number(name + "_width_mhz"));
    }

    static Curve curve(Fields section, String name, String x, String y) {
        List<Curve.Point> points = section.rows(name, x, y).stream()
                .map(row -> new Curve.Point(row[0], row[1]))
                .toList();
        try {
            return new Curve(points);
        } catch (IllegalArgumentException e) {
            throw new BadField(section.pathOf(name), String.valueOf(e.getMessage()));
        }
    }

    static TissueSpec tissue(Fields tissue, double somaDiameterUm) {
        long seed = tissue.integer("seed");
        List<SamplePoint> cells = tissue.has("cells_um")
                ? tissue.rows("cells_um", "x", "y", "z").stream()
                        .map(row -> new SamplePoint(row[0], row[1], row[2]))
                        .toList()
                : TissueSpec.scatter(
                        (int) tissue.whole("cell_count", 0, TissueSpec.MAX_CELLS),
                        tissue.number("field_um", 0, 10_000),
                        tissue.number("depth_um", 0, 1000),
                        somaDiameterUm,
                        seed);
        double[] shift = tissue.numbers("drift_um", "x", "y", "z");
        var drift = new Drift(
                new Pose(shift[0], shift[1], shift[2], tissue.number("drift_deg")),
                tissue.number("drift_period_s"),
                tissue.number("imaging_noise_um"));
        return new TissueSpec(cells, somaDiameterUm, tissue.number("noise"), seed, drift);
    }
}
