package org.holostim.controller.aod;

import org.holostim.drivers.ad9959.DdsPoint;

/**
 * One point's time in the beam. Its figures are those of the quantised words.
 *
 * @param rampUs from one trigger to the next, on average
 * @param relativePower the focus's mean power over the dwell, where an unchirped focus on the axis is 1
 */
public record Dwell(DdsPoint words, double chirpMhzPerUs, double rampUs, double relativePower) {
    public int triggers() {
        return words.triggers();
    }

    /** As the paper counts it, without the guard by which a sweep ends early. */
    public double bandwidthMhz() {
        return Math.abs(chirpMhzPerUs) * rampUs;
    }
}
