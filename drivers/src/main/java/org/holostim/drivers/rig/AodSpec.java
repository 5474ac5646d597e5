package org.holostim.drivers.rig;

/**
 * An acousto-optic lens of four cells, as in Ricci et al. 2022: a first and a second, counter-propagating one for each axis.
 *
 * @param windowMhz the band about the centre to which the first cells' ramps keep if they can
 * @param accessUs the time in which sound crosses the beam, and so the shortest ramp
 * @param depthUmPerChirp the focus's depth for a chirp of 1 MHz/µs
 * @param fieldUm how far the second cells may deflect the focus along each axis
 * @param peakEfficiency the share of the light that all four cells pass at best
 * @param acceptance what an axis's second cell still takes, by the frequency of its first
 * @param band each cell's own efficiency, by its frequency
 */
public record AodSpec(
        double wavelengthNm,
        double soundMPerS,
        double centreMhz,
        double windowMhz,
        double dwellUs,
        double accessUs,
        double depthUmPerChirp,
        double maxChirpMhzPerUs,
        double fieldUm,
        double peakEfficiency,
        Response acceptance,
        Response band,
        DdsSpec dds) {
    /** Efficiency by frequency, where the best is 1. */
    public sealed interface Response {
        double at(double mhz);

        /** A bell curve with this full width at half maximum. */
        record Fitted(double centreMhz, double widthMhz) implements Response {
            private static final double HALVING = 4 * StrictMath.log(2);

            public Fitted {
                Ranges.require("the width of an AOD's efficiency curve in MHz", widthMhz, 0.1, 1000);
            }

            @Override
            public double at(double mhz) {
                double widths = (mhz - centreMhz) / widthMhz;
                return StrictMath.exp(-HALVING * widths * widths);
            }
        }

        /** Nothing is taken to pass outside the frequencies that were measured. */
        record Measured(Curve curve) implements Response {
            public Measured {
                curve.points().forEach(point -> Ranges.require("each efficiency in an AOD's table", point.y(), 0, 1));
            }

            @Override
            public double at(double mhz) {
                return mhz < curve.points().getFirst().x()
                                || mhz > curve.points().getLast().x()
                        ? 0
                        : curve.at(mhz);
            }
        }
    }

    public AodSpec {
        Ranges.require("aod.wavelength_nm", wavelengthNm, 300, 3000);
        Ranges.require("aod.sound_m_per_s", soundMPerS, 100, 20_000);
        Ranges.require("aod.centre_mhz", centreMhz, 1, 0.4 * dds.clockMhz());
        Ranges.require("aod.window_mhz", windowMhz, 0.001, 200);
        Ranges.require("aod.access_us", accessUs, 0.5, 100);
        Ranges.require("aod.dwell_us", dwellUs, accessUs, 1000);
        Ranges.require("aod.depth_um_per_chirp", depthUmPerChirp, 0.01, 10_000);
        Ranges.require("aod.max_chirp_mhz_per_us", maxChirpMhzPerUs, 0, 100);
        Ranges.require("aod.field_um", fieldUm, 0, 10_000);
        Ranges.require("aod.peak_efficiency", peakEfficiency, 0.001, 1);
        Ranges.require("dds.guard_ns", dds.guardNs(), 2e9 / dds.sampleRateHz(), 500 * accessUs);
    }
}
