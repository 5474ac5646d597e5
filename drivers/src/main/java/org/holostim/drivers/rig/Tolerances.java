package org.holostim.drivers.rig;

/**
 * How far delivered light may be from what was asked before the twin fails it.
 *
 * @param pathUm between the mirrors and the spiral that they should follow
 * @param ghostPercent an AOD's ghost focus, of its target's power
 */
public record Tolerances(double lateralUm, double axialUm, double powerPercent, double pathUm, double ghostPercent) {
    public Tolerances {
        Ranges.require("tolerances.lateral_um", lateralUm, 0.001, 1000);
        Ranges.require("tolerances.axial_um", axialUm, 0.001, 1000);
        Ranges.require("tolerances.power_percent", powerPercent, 0.001, 100);
        Ranges.require("tolerances.path_um", pathUm, 0.001, 1000);
        Ranges.require("tolerances.ghost_percent", ghostPercent, 0.001, 1000);
    }
}
