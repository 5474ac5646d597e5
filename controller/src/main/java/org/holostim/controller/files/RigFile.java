package org.holostim.controller.files;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.rig.Curve;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.KeepOut;
import org.holostim.drivers.rig.LaserSpec;
import org.holostim.drivers.rig.Limits;
import org.holostim.drivers.rig.Lines;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.SlmSpec;
import org.holostim.drivers.rig.Supervision;
import org.holostim.drivers.rig.Tolerances;
import org.holostim.drivers.rig.Truth;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.SlmLink;
import org.holostim.drivers.wiring.Wiring;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A rig file, with everything that it leaves out taken from the reference rig.
 *
 * @param settings the complete description as JSON, which a journal keeps so that it never depends on defaults
 */
public record RigFile(
        Rig rig, Truth truth, Tolerances tolerances, Wiring wiring, RigCalibration calibration, ObjectNode settings) {
    /** There are no default limits for real light. */
    static final List<String> OWN_LIMITS =
            List.of("target_power_mw", "total_power_mw", "command_energy_mj", "average_power_mw");

    private static final int FORMAT = 1;
    private static final int MAX_MEGABYTES = 1;

    /** Keys of [truth] that equal the belief unless they are given, and the section that holds the belief. */
    private static final Map<String, String> BELIEVED = new TreeMap<>(Map.of(
            "wavelength_nm",
            "optics",
            "transmission",
            "optics",
            "settle_ms",
            "slm",
            "defocus",
            "optics",
            "zernike",
            "optics"));

    public RigFile {
        wiring.requireFit(rig);
    }

    /** For computing frames with another lens than the file's. */
    public RigFile withDefocus(Objective.Defocus defocus) {
        ObjectNode changed = settings.deepCopy();
        changed.withObjectProperty("optics").put("defocus", defocus.name().toLowerCase(Locale.ROOT));
        try {
            return of(changed);
        } catch (IllegalArgumentException e) {
            throw new Problem(String.valueOf(e.getMessage()), e);
        }
    }

    /** What [meadowlark] says, whether or not it is the driver. */
    public SlmLink.Pcie meadowlark() {
        return wiring.slm() instanceof SlmLink.Pcie used
                ? used
                : WiringSections.pcie(new Fields(settings, "").object("meadowlark"), Path.of(""));
    }

    public static RigFile reference() {
        return of(Json.object());
    }

    public static RigFile read(Path file) {
        return parse(text(file), file.toString(), file.toAbsolutePath().resolveSibling(""));
    }

    private static String text(Path file) {
        String toml = TextFile.read(file, MAX_MEGABYTES);
        // More likely a failed copy of somebody's limits than a wish for the default ones.
        if (toml.isBlank()) {
            throw new Problem(file + " is empty; leave out --rig to use the reference rig");
        }
        return toml;
    }

    /**
     * Reads only the outputs that carry light, so that a mistake elsewhere in the file cannot keep them live.
     *
     * @param mistakes hears of each of those outputs that has to be left out
     */
    public static DaqWiring readLightOutputs(Path file, Consumer<String> mistakes) {
        try {
            JsonNode given = RigText.parse(text(file));
            return WiringSections.lightOutputs(
                    given.path("daqmx"), file.toAbsolutePath().resolveSibling(""), mistakes);
        } catch (JacksonException e) {
            throw new Problem(file + " is not valid TOML: " + Json.describe(e), e);
        } catch (IllegalArgumentException e) {
            throw new Problem(file + ": " + e.getMessage(), e);
        }
    }

    /** Reads TOML text, which errors call {@code source}. */
    public static RigFile parse(String toml, String source) {
        return parse(toml, source, Path.of(""));
    }

    private static RigFile parse(String toml, String source, Path folder) {
        return RigText.located(toml, source, () -> {
            JsonNode given = RigText.parse(toml);
            ObjectNode settings = withCalibration(withDefaults(given), folder);
            RigFile file = of(settings, folder);
            // It goes into the settings, so that the twin can tell it from a journal too.
            if (file.wiring.hasRealSlm() && !given.path("optics").has("defocus")) {
                file.settings.withObjectProperty("optics").put("defocus_assumed", true);
            }
            List<String> unstated = OWN_LIMITS.stream()
                    .filter(limit -> !given.path("limits").has(limit))
                    .toList();
            if (file.wiring.hasRealDevice() && !unstated.isEmpty()) {
                throw new Problem(source + " has a real device, so it must state its own [limits]: "
                        + String.join(", ", unstated));
            }
            return file;
        });
    }

    /** The calibration goes into the settings, and from there into every journal. */
    private static ObjectNode withCalibration(ObjectNode settings, Path rigFolder) {
        Fields section = new Fields(settings, "").object("calibration");
        int pinned = (int) section.whole("version", 0, 999_999);
        Optional<CalibrationFolder> folder =
                WiringSections.path(section, "folder", rigFolder).map(CalibrationFolder::new);
        if (folder.isEmpty() && pinned > 0) {
            throw new BadField("calibration.version", "needs calibration.folder");
        }
        folder.map(found -> found.read(pinned > 0 ? pinned : found.newest()))
                .filter(calibration -> calibration.version() > 0)
                .ifPresent(calibration ->
                        settings.withObjectProperty("calibration").set("in_force", calibration.json()));
        return settings;
    }

    /** Where this rig's calibrations go, given the path of its own file. */
    public Optional<CalibrationFolder> calibrationFolder(Path file) {
        return WiringSections.path(
                        new Fields(settings, "").object("calibration"),
                        "folder",
                        file.toAbsolutePath().resolveSibling(""))
                .map(CalibrationFolder::new);
    }

    /** Throws an IllegalArgumentException that names any key that is unknown or wrong. */
    public static RigFile of(JsonNode given) {
        return of(given, Path.of(""));
    }

    private static RigFile of(JsonNode given, Path folder) {
        ObjectNode settings = withDefaults(given);
        var top = new Fields(settings, "");
        Fields slm = top.object("slm");
        Fields optics = top.object("optics");

        Fields lines = top.object("lines");
        Fields limits = top.object("limits");
        Fields supervision = top.object("supervision");
        Fields truth = top.object("truth");
        Fields tolerances = top.object("tolerances");
        RigCalibration calibration = top.object("calibration").has("in_force")
                ? RigCalibration.of(settings.at("/calibration/in_force"))
                : RigCalibration.NONE;
        Wiring wiring = WiringSections.read(top, folder);
        // The journal takes these from the settings.
        var _ = top.object("journal").number("reserve_mb", 0, 1e9);
        var _ = top.object("journal").flag("compress");
        return new RigFile(
                new Rig(
                        top.text("name"),
                        new SlmSpec(
                                slm.integer("width_px"),
                                slm.integer("height_px"),
                                slm.number("pitch_um"),
                                slm.integer("pupil_px"),
                                slm.number("refresh_hz"),
                                slm.number("settle_ms"),
                                slm.number("zero_order_fraction"),
                                slm.flag("present")),
                        new OpticsSpec(
                                optics.number("wavelength_nm"),
                                optics.number("focal_length_mm"),
                                optics.number("immersion_index"),
                                optics.number("beam_waist_mm"),
                                optics.number("block_radius_um"),
                                optics.number("transmission"),
                                objective(optics),
                                optics.has("field_stop_um")
                                        ? optics.number("field_stop_um")
                                        : Double.POSITIVE_INFINITY),
                        laser(top.object("laser"), calibration),
                        new Lines(lines.flag("trigger"), lines.flag("frame_clock"), lines.flag("pmt")),
                        new Limits(
                                limits.number("target_power_mw"),
                                limits.number("total_power_mw"),
                                limits.number("command_energy_mj"),
                                limits.number("average_power_mw"),
                                limits.number("average_window_s"),
                                limits.number("imaging_power_mw"),
                                limits.number("peak_irradiance_mw_per_um2"),
                                limits.number("transform_shift_um"),
                                limits.number("transform_rotation_deg"),
                                limits.number(limits.has("cell_power_mw") ? "cell_power_mw" : "target_power_mw"),
                                top.object("galvos").number("soma_diameter_um", 2, 200),
                                limits.number("keep_out_mw")),
                        top.objects("keep_out").stream().map(RigFile::keepOut).toList(),
                        new Supervision(
                                supervision.number("watchdog_ms"),
                                supervision.number("device_timeout_ms"),
                                supervision.number("solver_timeout_ms"),
                                supervision.flag("finish_sequence_on_link_loss")),
                        ScannerSections.galvos(top.object("galvos")),
                        ScannerSections.aod(top.object("aod"), top.object("dds")),
                        calibration.maps(),
                        WiringSections.timing(top, wiring)),
                new Truth(
                        truth.number("wavelength_nm"),
                        truth.number("settle_ms"),
                        truth.number("transmission"),
                        truth.number("rotation_deg"),
                        truth.number("scale"),
                        truth.number("shift_x_um"),
                        truth.number("shift_y_um"),
                        truth.number("shift_z_um"),
                        truth.number("trigger_hz"),
                        truth.number("imaging_frame_hz"),
                        new Truth.Scanners(
                                truth.number("mirror_speed"),
                                truth.number("mirror_gain"),
                                truth.number("aod_access"),
                                truth.number("aod_acceptance")),
                        ScannerSections.tissue(
                                top.object("tissue"), top.object("galvos").number("soma_diameter_um", 2, 200)),
                        objective(truth),
                        truth.has("as_calibrated") ? truth.flag("as_calibrated") : wiring.hasRealDevice(),
                        FieldMap.IDENTITY),
                new Tolerances(
                        tolerances.number("lateral_um"),
                        tolerances.number("axial_um"),
                        tolerances.number("power_percent"),
                        tolerances.number("path_um"),
                        tolerances.number("ghost_percent"),
                        tolerances.number("likeness_percent"),
                        tolerances.number("off_target_percent"),
                        tolerances.number("cell_um")),
                wiring,
                calibration,
                settings);
    }

    private static Objective objective(Fields section) {
        List<Objective.Zernike> terms = new ArrayList<>();
        for (double[] row : section.rows("zernike", "n", "m", "waves")) {
            if (row[0] % 1 != 0 || row[1] % 1 != 0) {
                throw new BadField(section.pathOf("zernike"), "must have whole numbers for n and m");
            }
            terms.add(new Objective.Zernike((int) row[0], (int) row[1], row[2]));
        }
        return new Objective(section.choice("defocus", Objective.Defocus.PARAXIAL), terms);
    }

    private static LaserSpec laser(Fields laser, RigCalibration calibration) {
        double rateHz = laser.number("sample_rate_hz");
        double shutterMs = laser.number("shutter_open_ms");
        Optional<Curve> measured = calibration
                .power()
                .or(() -> Optional.of("power_table")
                        .filter(laser::has)
                        .map(key -> ScannerSections.curve(laser, key, "volts", "mW")));
        return measured.isPresent()
                ? LaserSpec.of(measured.get(), rateHz, shutterMs)
                : new LaserSpec(laser.number("max_power_mw"), laser.number("half_wave_volts"), rateHz, shutterMs);
    }

    private static ObjectNode withDefaults(JsonNode given) {
        var top = new Fields(given, "");
        if (top.has("format") && top.integer("format") != FORMAT) {
            throw top.wrong("format", FORMAT + ", the only one that this version of holostim reads");
        }
        var settings = (ObjectNode) RigText.parse(RigText.reference());
        settings.putArray("keep_out");
        top.only(settings.propertyNames());
        for (String name : given.propertyNames()) {
            if (settings.get(name) instanceof ObjectNode section) {
                Set<String> known = new LinkedHashSet<>(section.propertyNames());
                known.addAll(name.equals("truth") ? BELIEVED.keySet() : Set.of());
                known.addAll(new TreeSet<>(ScannerSections.OPTIONAL.getOrDefault(name, Set.of())));
                top.object(name).only(known);
                section.setAll((ObjectNode) given.get(name));
            } else {
                settings.set(name, given.get(name));
            }
        }
        // A larger panel keeps the reference rig's pupil, which its rig file has always meant.
        if (!given.path("slm").has("pupil_px") && settings.get("slm") instanceof ObjectNode slm) {
            for (JsonNode side : List.of(slm.get("width_px"), slm.get("height_px"))) {
                if (side.isNumber() && side.asDouble() < slm.get("pupil_px").asDouble()) {
                    slm.set("pupil_px", side);
                }
            }
        }
        BELIEVED.forEach((key, section) -> settings.withObjectProperty("truth")
                .putIfAbsent(key, settings.get(section).get(key)));

        return settings;
    }

    private static KeepOut keepOut(Fields volume) {
        volume.only("name", "centre_um", "radius_um", "min_um", "max_um");
        if (volume.has("centre_um") || volume.has("radius_um")) {
            volume.only("name", "centre_um", "radius_um");
            return new KeepOut.Sphere(volume.text("name"), point(volume, "centre_um"), volume.number("radius_um"));
        }
        return new KeepOut.Box(volume.text("name"), point(volume, "min_um"), point(volume, "max_um"));
    }

    private static SamplePoint point(Fields volume, String name) {
        double[] xyz = volume.numbers(name, "x", "y", "z");
        return new SamplePoint(xyz[0], xyz[1], xyz[2]);
    }
}
