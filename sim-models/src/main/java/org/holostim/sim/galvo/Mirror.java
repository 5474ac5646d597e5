package org.holostim.sim.galvo;

import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.Truth;

/**
 * One galvo as a second-order system, driven by held samples. Each step is the exact solution over its time, from the
 * exponential of the system's matrix.
 */
public final class Mirror {
    private final double umPerVolt;
    private final double maxVolts;

    /** Carries the distance from the command, and the speed over the natural frequency, across one step. */
    private final double[] carry;

    private double volts;
    private double speed;

    /** @param axis 0 for x and 1 for y */
    public Mirror(GalvoSpec spec, int axis, Truth.Scanners truth, double stepSeconds) {
        GalvoSpec.Axis rotor = spec.axis(axis);
        umPerVolt = spec.umPerVolt() * truth.mirrorGain();
        maxVolts = spec.maxVolts();
        double radians = Math.sqrt(rotor.stiffnessNMPerRad() / rotor.inertiaKgM2()) * truth.mirrorSpeed() * stepSeconds;
        double drag = rotor.frictionKgM2PerS() / Math.sqrt(rotor.stiffnessNMPerRad() * rotor.inertiaKgM2());
        carry = exponential(new double[] {0, radians, -radians, -drag * radians});
    }

    /** Of a 2 × 2 matrix, by the series for a small part of it, squared back up. */
    private static double[] exponential(double[] matrix) {
        int halvings = Math.max(0, Math.getExponent(Math.abs(matrix[2]) + Math.abs(matrix[3])) + 4);
        double[] sum = {1, 0, 0, 1};
        double[] term = sum;
        for (int power = 1; power <= 12; power++) {
            term = product(term, matrix, Math.scalb(1.0, -halvings) / power);
            for (int i = 0; i < 4; i++) {
                sum[i] += term[i];
            }
        }
        for (int i = 0; i < halvings; i++) {
            sum = product(sum, sum, 1);
        }
        return sum;
    }

    private static double[] product(double[] a, double[] b, double factor) {
        return new double[] {
            factor * (a[0] * b[0] + a[1] * b[2]),
            factor * (a[0] * b[1] + a[1] * b[3]),
            factor * (a[2] * b[0] + a[3] * b[2]),
            factor * (a[2] * b[1] + a[3] * b[3])
        };
    }

    /** Puts it at rest at a command. */
    public void rest(double commandVolts) {
        volts = Math.clamp(commandVolts, -maxVolts, maxVolts);
        speed = 0;
    }

    /** The servo clips a command beyond its limit. */
    public void step(double commandVolts) {
        double held = Math.clamp(commandVolts, -maxVolts, maxVolts);
        double away = volts - held;
        volts = held + carry[0] * away + carry[1] * speed;
        speed = carry[2] * away + carry[3] * speed;
    }

    /** The servo's position output, which at rest equals the command. */
    public double feedbackVolts() {
        return volts;
    }

    public double beamUm() {
        return volts * umPerVolt;
    }
}
