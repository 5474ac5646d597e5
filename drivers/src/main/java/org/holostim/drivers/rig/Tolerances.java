package org.holostim.drivers.rig;

/** How far delivered light may be from what was asked before the twin fails it. */
public record Tolerances(double lateralUm, double axialUm, double powerPercent) {
    public Tolerances {
        Ranges.require("tolerances.lateral_um", lateralUm, 0.001, 1000);
        Ranges.require("tolerances.axial_um", axialUm, 0.001, 1000);
        Ranges.require("tolerances.power_percent", powerPercent, 0.001, 100);
    }
}
