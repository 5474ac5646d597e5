package org.holostim.drivers.rig;

/**
 * The most light that the sample may get.
 *
 * @param totalPowerMw the sum over all targets at one moment
 * @param commandEnergyMj that sum times the lit time, over all of a command's repeats and steps
 * @param averagePowerMw all light that enters the tissue, stray and imaging light too, over any {@code averageWindowS}
 * @param imagingPowerMw an imaging beam that the controller does not drive, and takes to be always on
 * @param cellPowerMw the foci within any ball of {@code cellDiameterUm} at one moment, whatever made them
 * @param keepOutMw what a stray focus that the controller can foresee may put into a keep-out volume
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
        double transformRotationDeg,
        double cellPowerMw,
        double cellDiameterUm,
        double keepOutMw) {
    private static final double USUAL_SOMA_UM = 15;
    private static final double USUAL_KEEP_OUT_MW = 1;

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
        Ranges.require("limits.cell_power_mw", cellPowerMw, 0, 1_000_000);
        Ranges.require("galvos.soma_diameter_um", cellDiameterUm, 2, 200);
        Ranges.require("limits.keep_out_mw", keepOutMw, 0, 1_000_000);
    }

    /** A soma may get what one target may, and the other limits on light in a volume are those of the reference rig. */
    public Limits(
            double targetPowerMw,
            double totalPowerMw,
            double commandEnergyMj,
            double averagePowerMw,
            double averageWindowS,
            double imagingPowerMw,
            double peakIrradianceMwPerUm2,
            double transformShiftUm,
            double transformRotationDeg) {
        this(
                targetPowerMw,
                totalPowerMw,
                commandEnergyMj,
                averagePowerMw,
                averageWindowS,
                imagingPowerMw,
                peakIrradianceMwPerUm2,
                transformShiftUm,
                transformRotationDeg,
                targetPowerMw,
                USUAL_SOMA_UM,
                USUAL_KEEP_OUT_MW);
    }
}
