package org.holostim.drivers.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;

/**
 * What the controller believes about the rig.
 *
 * @param name the rig's level in its MQTT topics
 * @param maps of the engines that have been calibrated
 */
public record Rig(
        String name,
        SlmSpec slm,
        OpticsSpec optics,
        LaserSpec laser,
        Lines lines,
        Limits limits,
        List<KeepOut> keepOuts,
        Supervision supervision,
        Optional<GalvoSpec> galvos,
        Optional<AodSpec> aod,
        Map<Steering, FieldMap> maps,
        Timing timing) {
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_-]{0,63}");

    public Rig {
        if (!NAME.matcher(name).matches()) {
            throw new IllegalArgumentException(
                    "name must be 1 to 64 letters, digits, '-' or '_', since it is part of every topic");
        }
        Ranges.require("slm.pupil_px", slm.pupilPx(), 1, Math.min(slm.widthPx(), slm.heightPx()));
        if (optics.objective().isExact() && optics.sineAt(slm.pupilPx() * slm.pitchUm() / 2) > 0.99) {
            throw new IllegalArgumentException(
                    "the exact defocus needs a pupil whose radius over optics.focal_length_mm is under immersion_index");
        }
        keepOuts = List.copyOf(keepOuts);
        maps = Collections.unmodifiableMap(new TreeMap<>(maps));
    }

    public FieldMap map(Steering engine) {
        return maps.getOrDefault(engine, FieldMap.IDENTITY);
    }

    /** Galvos that have no calibration are taken to move the light as the engine before them does. */
    public FieldMap galvoMap(Steering after) {
        return maps.getOrDefault(Steering.GALVO, map(after));
    }

    /** What the galvos would have to do to shift the light as this offset on the SLM does. */
    public SamplePoint asGalvoStep(SamplePoint onSlm) {
        return galvoMap(Steering.SLM).stepLike(map(Steering.SLM), onSlm);
    }

    /** Eight hexadecimal digits, by which two programs of one version can tell that they believe the same. */
    public String checksum() {
        var crc = new CRC32C();
        crc.update(toString().getBytes(UTF_8));
        return HexFormat.of().toHexDigits((int) crc.getValue());
    }

    /** Makes a rig whose SLM and shutter the computer works step by step. */
    public Rig(
            String name,
            SlmSpec slm,
            OpticsSpec optics,
            LaserSpec laser,
            Lines lines,
            Limits limits,
            List<KeepOut> keepOuts,
            Supervision supervision,
            Optional<GalvoSpec> galvos,
            Optional<AodSpec> aod,
            Map<Steering, FieldMap> maps) {
        this(name, slm, optics, laser, lines, limits, keepOuts, supervision, galvos, aod, maps, Timing.STEP_BY_STEP);
    }

    public Rig withTiming(Timing other) {
        return new Rig(name, slm, optics, laser, lines, limits, keepOuts, supervision, galvos, aod, maps, other);
    }

    /** With no galvos and no AODs. */
    public Rig(
            String name,
            SlmSpec slm,
            OpticsSpec optics,
            LaserSpec laser,
            Lines lines,
            Limits limits,
            List<KeepOut> keepOuts,
            Supervision supervision) {
        this(
                name,
                slm,
                optics,
                laser,
                lines,
                limits,
                keepOuts,
                supervision,
                Optional.empty(),
                Optional.empty(),
                Map.of());
    }
}
