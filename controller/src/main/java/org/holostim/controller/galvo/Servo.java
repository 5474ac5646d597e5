package org.holostim.controller.galvo;

import org.holostim.drivers.rig.GalvoSpec;

/**
 * One mirror's response to held samples, as the exact difference equation x[k+1] + a₁x[k] + a₂x[k−1] = b₁u[k] + b₂u[k−1].
 * Positions and commands are both in micrometres of beam.
 */
public final class Servo {
    private final double a1;
    private final double a2;
    private final double b1;
    private final double b2;
    private double now;
    private double before;
    private double lastCommand;

    public Servo(GalvoSpec.Axis axis, double stepSeconds) {
        double decay = axis.damping() * axis.naturalRadPerS() * stepSeconds;
        double squared = Math.pow(axis.naturalRadPerS() * stepSeconds, 2) - decay * decay;
        double swing = Math.max(1e-9, Math.sqrt(Math.abs(squared)));
        double even;
        double odd;
        if (squared > 0) {
            even = StrictMath.exp(-decay) * StrictMath.cos(swing);
            odd = StrictMath.exp(-decay) * StrictMath.sin(swing);
        } else {
            even = (StrictMath.exp(swing - decay) + StrictMath.exp(-swing - decay)) / 2;
            odd = StrictMath.exp(swing - decay) * -StrictMath.expm1(-2 * swing) / 2;
        }
        a1 = -2 * even;
        a2 = StrictMath.exp(-2 * decay);
        b1 = 1 - even - decay * odd / swing;
        b2 = 1 + a1 + a2 - b1;
    }

    /** Returns the position at the end of the step. */
    public double step(double command) {
        double next = b1 * command + b2 * lastCommand - a1 * now - a2 * before;
        before = now;
        now = next;
        lastCommand = command;
        return now;
    }

    /**
     * The command for a sample, from where the beam should be at the middle of it and of its two neighbours. Between two
     * samples the mirror is then exactly at a mean of their two places, with no ringing.
     */
    public double feedForward(double previous, double wanted, double next) {
        return wanted + (next - wanted + a2 * (previous - wanted)) / (1 + a1 + a2);
    }

    /** How long until no trace is left of where the mirror was. */
    public static double memorySeconds(GalvoSpec.Axis axis) {
        return 25 / axis.decayPerS();
    }
}
