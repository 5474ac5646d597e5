package org.holostim.drivers.rig;

/**
 * The path from the laser to the sample.
 *
 * @param focalLengthMm the equivalent focal length from the SLM's plane to the sample
 * @param beamWaistMm w in the beam's amplitude exp(−r²/w²) at the SLM
 * @param blockRadiusUm the zero-order block as it is imaged into the focal plane; 0 when there is none
 * @param transmission share of the laser's light that would reach the sample from a perfect, unblocked mirror
 * @param fieldStopUm the radius of an iris in the block's plane, as it is imaged into the sample; infinite when there is none
 */
public record OpticsSpec(
        double wavelengthNm,
        double focalLengthMm,
        double immersionIndex,
        double beamWaistMm,
        double blockRadiusUm,
        double transmission,
        Objective objective,
        double fieldStopUm) {
    public OpticsSpec {
        Ranges.require("optics.wavelength_nm", wavelengthNm, 300, 3000);
        Ranges.require("optics.focal_length_mm", focalLengthMm, 0.1, 2000);
        Ranges.require("optics.immersion_index", immersionIndex, 1, 2);
        Ranges.require("optics.beam_waist_mm", beamWaistMm, 0.05, 1000);
        Ranges.require("optics.block_radius_um", blockRadiusUm, 0, 1000);
        Ranges.require("optics.transmission", transmission, 0.001, 1);
        Ranges.require(
                "optics.field_stop_um, which must leave room around the block,",
                fieldStopUm,
                blockRadiusUm + 1,
                Double.POSITIVE_INFINITY);
    }

    /** With no field stop. */
    public OpticsSpec(
            double wavelengthNm,
            double focalLengthMm,
            double immersionIndex,
            double beamWaistMm,
            double blockRadiusUm,
            double transmission,
            Objective objective) {
        this(
                wavelengthNm,
                focalLengthMm,
                immersionIndex,
                beamWaistMm,
                blockRadiusUm,
                transmission,
                objective,
                Double.POSITIVE_INFINITY);
    }

    /** With the papers' lens, and no aberration. */
    public OpticsSpec(
            double wavelengthNm,
            double focalLengthMm,
            double immersionIndex,
            double beamWaistMm,
            double blockRadiusUm,
            double transmission) {
        this(
                wavelengthNm,
                focalLengthMm,
                immersionIndex,
                beamWaistMm,
                blockRadiusUm,
                transmission,
                Objective.PARABOLIC);
    }

    /** Of the angle at which a ray from this far off the SLM's centre meets the axis in the sample. */
    public double sineAt(double radiusUm) {
        return radiusUm / (immersionIndex * focalLengthUm());
    }

    /** How far that ray moves sideways for each micrometre of depth, by this lens. */
    public double slopeAt(double radiusUm) {
        double sine = sineAt(radiusUm);
        return objective.isExact() ? sine / Math.sqrt(1 - sine * sine) : sine;
    }

    public double wavelengthUm() {
        return wavelengthNm / 1000;
    }

    public double focalLengthUm() {
        return focalLengthMm * 1000;
    }
}
