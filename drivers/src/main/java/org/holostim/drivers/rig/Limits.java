package org.holostim.drivers.rig;

/**
 * The most light that one command may put on its targets.
 *
 * @param totalPowerMw the sum over all targets at one moment
 * @param commandEnergyMj that sum times the lit time, over all repeats
 */
public record Limits(double targetPowerMw, double totalPowerMw, double commandEnergyMj) {
    public Limits {
        Ranges.require("limits.target_power_mw", targetPowerMw, 0, 1_000_000);
        Ranges.require("limits.total_power_mw", totalPowerMw, 0, 1_000_000);
        Ranges.require("limits.command_energy_mj", commandEnergyMj, 0, 1_000_000_000);
    }
}
