package org.holostim.controller.hologram;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.SlmSpec;

/**
 * How far the SLM can put a focus. At these limits neighbouring pixels differ by half a wave: everywhere for a tilt, at
 * the pupil's edge for a lens. Past them the pattern aliases and the light goes somewhere else. They also cap the boost
 * for square pixels, at 6.1 in the corners.
 */
public record Reach(double lateralUm, double axialUm) {
    /** A coordinate's field name, and what is wrong with it. */
    public record Objection(String field, String problem) {
        public String message() {
            return field + " " + problem;
        }

        /** The problem with other words in place of "is 300.0, ", for a user who gave another number than the one that was judged. */
        public String problemAfter(String lead) {
            return problem.replaceFirst("^is [^,]*, ", Matcher.quoteReplacement(lead));
        }
    }

    public static Reach of(SlmSpec slm, OpticsSpec optics) {
        Wavefront perUm = Wavefront.toward(new SamplePoint(1, 1, 1), slm, optics);
        double radiusUm = slm.pupilPx() * slm.pitchUm() / 2;
        double steepening = optics.slopeAt(radiusUm) / optics.sineAt(radiusUm);
        return new Reach(0.5 / perUm.tiltX(), 0.5 / (perUm.curvature() * slm.pupilPx() * steepening));
    }

    public boolean holds(SamplePoint point) {
        return Math.abs(point.xUm()) <= lateralUm
                && Math.abs(point.yUm()) <= lateralUm
                && Math.abs(point.zUm()) <= axialUm;
    }

    /** Names the first coordinate that is out of reach. */
    public Optional<Objection> objection(SamplePoint point) {
        return objection(point, "the SLM's");
    }

    /** The same for a reach that is another device's, such as "the galvos'". */
    public Optional<Objection> objection(SamplePoint point, String whose) {
        return beyond("x_um", point.xUm(), lateralUm, whose)
                .or(() -> beyond("y_um", point.yUm(), lateralUm, whose))
                .or(() -> beyond("z_um", point.zUm(), axialUm, whose));
    }

    private static Optional<Objection> beyond(String field, double valueUm, double limitUm, String whose) {
        if (Math.abs(valueUm) <= limitUm) {
            return Optional.empty();
        }
        return Optional.of(new Objection(
                field,
                String.format(
                        Locale.ROOT,
                        "is %s, beyond %s reach of ±%.1f µm",
                        valueUm,
                        whose,
                        Math.floor(10 * limitUm + 1e-9) / 10)));
    }
}
