package org.holostim.controller.internal.optics;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.holostim.controller.files.RigFile;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.Rig;

/** Says what a rig loses by the parabolic lens, if its file has a real SLM and leaves the choice of lens to the default. */
public final class LensAdvice {
    private static final int RINGS = 2000;
    private static final int TRIED_DEPTHS = 120;

    /** The best focus of a parabola lies no further than this share of its depth short of it. */
    private static final double MOST_SHORTFALL = 0.3;

    private LensAdvice() {}

    public static Optional<String> warning(RigFile file) {
        Rig rig = file.rig();
        if (!file.settings().at("/optics/defocus_assumed").asBoolean(false)
                || rig.optics().objective().isExact()) {
            return Optional.empty();
        }
        return Optional.of(String.format(
                Locale.ROOT,
                "the rig file has a real SLM but does not state optics.defocus, so holograms use the parabolic lens; on a real objective of this aperture, a focus"
                        + " keeps %.0f %% of its peak 25 µm from the focal plane and %.0f %% at 100 µm. Add defocus = \"exact\" under [optics] and calibrate again, or \"paraxial\" to keep this lens",
                100 * peakKept(rig, 25),
                100 * peakKept(rig, 100)));
    }

    /** Returns the highest intensity along the axis, where that of a perfect focus is 1. */
    static double peakKept(Rig rig, double zUm) {
        return IntStream.rangeClosed(0, TRIED_DEPTHS)
                .mapToDouble(i -> intensity(rig, zUm, zUm * (1 - MOST_SHORTFALL * i / TRIED_DEPTHS)))
                .max()
                .orElseThrow();
    }

    private static double intensity(Rig rig, double askedUm, double atUm) {
        OpticsSpec optics = rig.optics();
        double re = 0;
        double im = 0;
        double perfect = 0;
        for (int ring = 0; ring < RINGS; ring++) {
            double radiusUm = rig.slm().pupilPx() * rig.slm().pitchUm() / 2 * Math.sqrt((ring + 0.5) / RINGS);
            double sineSquared = Math.min(1, Math.pow(optics.sineAt(radiusUm), 2));
            double radians = 2
                    * Math.PI
                    * optics.immersionIndex()
                    / optics.wavelengthUm()
                    * (askedUm * sineSquared / 2 - atUm * (1 - Math.sqrt(1 - sineSquared)));
            double amplitude = Math.exp(-Math.pow(radiusUm / (1000 * optics.beamWaistMm()), 2));
            re += amplitude * Math.cos(radians);
            im += amplitude * Math.sin(radians);
            perfect += amplitude;
        }
        return (re * re + im * im) / (perfect * perfect);
    }
}
