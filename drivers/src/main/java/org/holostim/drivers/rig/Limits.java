package org.holostim.drivers.rig;

/**
 * The most light that the sample may get.
 *
 * @param totalPowerMw the sum over all targets at one moment
 * @param commandEnergyMj that sum times the lit time, over all of a command's repeats and steps
 * @param averagePowerMw all light that enters the tissue, stray and imaging light too, over any {@code averageWindowS}
 * @param imagingPowerMw an imaging beam that the controller does not drive, and takes to be always on
 */
public record Limits(
        double targetPowerMw,
        double totalPowerMw,
        double commandEnergyMj,
        double averagePowerMw,
        double averageWindowS,
        double imagingPowerMw,
        double peakIrradianceMwPerUm2,
        double transformShiftUm,
        double transformRotationDeg) {
    public Limits {
        Ranges.require("limits.target_power_mw", targetPowerMw, 0, 1_000_000);
        Ranges.require("limits.total_power_mw", totalPowerMw, 0, 1_000_000);
        Ranges.require("limits.command_energy_mj", commandEnergyMj, 0, 1_000_000_000);
        Ranges.require("limits.average_power_mw", averagePowerMw, 0, 1_000_000);
        Ranges.require("limits.average_window_s", averageWindowS, 0.1, 3600);
        Ranges.require("limits.imaging_power_mw", imagingPowerMw, 0, averagePowerMw);
        Ranges.require("limits.peak_irradiance_mw_per_um2", peakIrradianceMwPerUm2, 0, 1_000_000_000);
        Ranges.require("limits.transform_shift_um", transformShiftUm, 0, 10_000);
        Ranges.require("limits.transform_rotation_deg", transformRotationDeg, 0, 180);
    }
}
