package org.holostim.controller.files;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.Curve;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.Imaging;
import org.holostim.drivers.rig.Steering;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * One version of a rig's calibration. It is whole in itself, so a journal that holds it needs no other file.
 *
 * @param version from 1, and 0 for none
 * @param power milliwatts by the modulator's volts
 */
public record RigCalibration(
        int version, Optional<Imaging> imaging, Map<Steering, FieldMap> maps, Optional<Curve> power, ObjectNode json) {
    public static final int FORMAT = 1;
    public static final RigCalibration NONE =
            new RigCalibration(0, Optional.empty(), Map.of(), Optional.empty(), Json.object());

    /** Throws an IllegalArgumentException that names what is wrong. */
    public static RigCalibration of(JsonNode json) {
        var top = new Fields(json, "");
        if (top.integer("format") != FORMAT) {
            throw top.wrong("format", FORMAT + ", the only one that this version of holostim reads");
        }
        top.only("format", "version", "time", "imaging", "slm", "galvo", "aod", "power");
        Map<Steering, FieldMap> maps = new EnumMap<>(Steering.class);
        for (Steering engine : Steering.values()) {
            if (top.has(engine.spelling())) {
                Fields map = top.object(engine.spelling());
                maps.put(engine, new FieldMap(factors(map, "x"), factors(map, "y"), factors(map, "z")));
            }
        }
        return new RigCalibration(
                (int) top.whole("version", 1, 999_999),
                Optional.of("imaging")
                        .filter(top::has)
                        .map(top::object)
                        .map(image -> new Imaging(
                                image.number("um_per_px"),
                                image.integer("width_px"),
                                image.integer("height_px"),
                                image.number(image.has("um_per_px_y") ? "um_per_px_y" : "um_per_px"))),
                maps,
                Optional.of("power")
                        .filter(top::has)
                        .map(top::object)
                        .map(power -> ScannerSections.curve(power, "table", "volts", "mW")),
                (ObjectNode) json);
    }

    private static List<Double> factors(Fields map, String axis) {
        List<Double> factors = map.get(axis).valueStream().map(Fields::finite).toList();
        if (!map.get(axis).isArray() || factors.contains(Double.NaN)) {
            throw map.wrong(axis, "a list of numbers");
        }
        return factors;
    }

    public FieldMap map(Steering engine) {
        return maps.getOrDefault(engine, FieldMap.IDENTITY);
    }

    /** Such as "version 3 (slm, power)". */
    public String describe() {
        return version == 0
                ? "none"
                : "version " + version
                        + json.propertyStream()
                                .filter(part -> part.getValue().isObject())
                                .map(Map.Entry::getKey)
                                .collect(Collectors.joining(", ", " (", ")"));
    }
}
