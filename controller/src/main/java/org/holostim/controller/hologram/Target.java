package org.holostim.controller.hologram;

import org.holostim.drivers.rig.SamplePoint;

/**
 * A point that should receive light.
 *
 * @param powerMw the average optical power that reaches it; 0 leaves it out of the hologram
 * @param label the user's own text, or empty
 */
public record Target(SamplePoint at, double powerMw, String label) {
    public static final int MAX_COUNT = 10_000;
    public static final int MAX_LABEL_LENGTH = 256;

    public Target {
        if (!Double.isFinite(at.xUm()) || !Double.isFinite(at.yUm()) || !Double.isFinite(at.zUm())) {
            throw new IllegalArgumentException("a target's position must be finite, got " + at);
        }
        if (!(powerMw >= 0 && Double.isFinite(powerMw))) {
            throw new IllegalArgumentException("power_mw must be 0 or more, got " + powerMw);
        }
        if (label.length() > MAX_LABEL_LENGTH) {
            throw new IllegalArgumentException("label must have at most " + MAX_LABEL_LENGTH + " characters");
        }
    }

    public Target(double xUm, double yUm, double zUm, double powerMw) {
        this(new SamplePoint(xUm, yUm, zUm), powerMw, "");
    }

    public boolean isLit() {
        return powerMw > 0;
    }

    public Target withPowerMw(double newPowerMw) {
        return new Target(at, newPowerMw, label);
    }
}
