package org.holostim.drivers.rig;

/**
 * How far delivered light may be from what was asked before the twin fails it.
 *
 * @param pathUm between the mirrors and the spiral that they should follow
 * @param ghostPercent an AOD's ghost focus, of its target's power
 * @param likenessPercent the least correlation of a disc or a picture with the asked one
 * @param offTargetPercent the strongest focus that nobody asked for, of the strongest target's power
 * @param cellUm between a focus and its place in a drifting tissue
 */
public record Tolerances(
        double lateralUm,
        double axialUm,
        double powerPercent,
        double pathUm,
        double ghostPercent,
        double likenessPercent,
        double offTargetPercent,
        double cellUm) {
    public Tolerances {
        Ranges.require("tolerances.lateral_um", lateralUm, 0.001, 1000);
        Ranges.require("tolerances.axial_um", axialUm, 0.001, 1000);
        Ranges.require("tolerances.power_percent", powerPercent, 0.001, 100);
        Ranges.require("tolerances.path_um", pathUm, 0.001, 1000);
        Ranges.require("tolerances.ghost_percent", ghostPercent, 0.001, 1000);
        Ranges.require("tolerances.likeness_percent", likenessPercent, 0, 99.9);
        Ranges.require("tolerances.off_target_percent", offTargetPercent, 0.001, 1_000_000);
        Ranges.require("tolerances.cell_um", cellUm, 0.001, 1000);
    }

    /** For light that may fall anywhere in a soma. */
    public Tolerances within(double radiusUm) {
        return new Tolerances(
                radiusUm,
                radiusUm + axialUm,
                powerPercent,
                pathUm,
                ghostPercent,
                likenessPercent,
                offTargetPercent,
                radiusUm + cellUm);
    }
}
