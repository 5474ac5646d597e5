package org.holostim.sim.optics;

import org.holostim.drivers.device.PhaseFrame;

/**
 * The liquid crystal at one moment.
 *
 * @param remaining how much of the way from {@code from} to {@code to} every pixel still has to go: 1, then down to 0
 */
public record Panel(PhaseFrame from, PhaseFrame to, double remaining) {
    public static Panel settled(PhaseFrame frame) {
        return new Panel(frame, frame, 0);
    }

    /** A crystal does not know that phase wraps, so it passes through every level between two greys. */
    double greyAt(int column, int row) {
        int goal = to.greyAt(column, row);
        return goal + remaining * (from.greyAt(column, row) - goal);
    }
}
