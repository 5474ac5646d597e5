package org.holostim.drivers.rig;

/**
 * The simulated tissue's motion: to and fro along a sine, from rest at the start of a session.
 *
 * @param furthest its pose a quarter of a period in
 * @param imagingNoiseUm the standard deviation of each coordinate that the simulated microscope reports
 */
public record Drift(Pose furthest, double periodS, double imagingNoiseUm) {
    public static final Drift NONE = new Drift(Pose.AT_REST, 1, 0);

    public Drift {
        Ranges.require("the length of tissue.drift_um", furthest.shiftUm(), 0, 1000);
        Ranges.require("tissue.drift_deg", furthest.rotationDeg(), -180, 180);
        Ranges.require("tissue.drift_period_s", periodS, 0.01, 1_000_000);
        Ranges.require("tissue.imaging_noise_um", imagingNoiseUm, 0, 100);
    }

    public boolean moves() {
        return !furthest.isAtRest();
    }

    public Pose at(long nanos) {
        double share = Math.sin(2 * Math.PI * nanos / 1e9 / periodS);
        return new Pose(
                share * furthest.shiftXUm(),
                share * furthest.shiftYUm(),
                share * furthest.shiftZUm(),
                share * furthest.rotationDeg());
    }
}
