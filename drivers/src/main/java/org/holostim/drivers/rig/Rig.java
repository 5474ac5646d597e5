package org.holostim.drivers.rig;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * What the controller believes about the rig.
 *
 * @param name the rig's level in its MQTT topics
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
        Optional<AodSpec> aod) {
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
        this(name, slm, optics, laser, lines, limits, keepOuts, supervision, Optional.empty(), Optional.empty());
    }
}
