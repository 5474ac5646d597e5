package org.holostim.drivers.rig;

/**
 * How far delivered light may be from what was asked before the twin fails it.
 *
 * @param pathUm between the mirrors and the spiral that they should follow
 * @param ghostPercent an AOD's ghost focus, of its target's power
 * @param likenessPercent the least correlation of a disc or a picture with the asked one
 */
public record Tolerances(
        double lateralUm,
        double axialUm,
        double powerPercent,
        double pathUm,
        double ghostPercent,
        double likenessPercent) {
    public Tolerances {
        Ranges.require("tolerances.lateral_um", lateralUm, 0.001, 1000);
        Ranges.require("tolerances.axial_um", axialUm, 0.001, 1000);
        Ranges.require("tolerances.power_percent", powerPercent, 0.001, 100);
        Ranges.require("tolerances.path_um", pathUm, 0.001, 1000);
        Ranges.require("tolerances.ghost_percent", ghostPercent, 0.001, 1000);
        Ranges.require("tolerances.likeness_percent", likenessPercent, 0, 99.9);
    }
}
