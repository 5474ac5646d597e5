package org.holostim.sim.optics;

import java.util.Arrays;
import org.holostim.drivers.rig.Rig;

/** An iris in the block's plane. It is modelled by rays, since the field over the pupil cannot tell one order from another. */
final class FieldStop {
    private static final int RAYS = 1000;
    private static final double GOLDEN_RADIANS = Math.PI * (3 - Math.sqrt(5));

    private final double radiusUm;
    private final double[] xSlopes;
    private final double[] ySlopes;
    private final double[] weights;
    private final double marginalSlope;

    FieldStop(Rig rig, Lens lens) {
        radiusUm = rig.optics().fieldStopUm();
        int rays = Double.isFinite(radiusUm) ? RAYS : 0;
        xSlopes = new double[rays];
        ySlopes = new double[rays];
        weights = new double[rays];
        double pupilUm = rig.slm().pupilPx() * rig.slm().pitchUm() / 2;
        marginalSlope = slope(pupilUm, lens);
        for (int ray = 0; ray < rays; ray++) {
            double um = pupilUm * Math.sqrt((ray + 0.5) / rays);
            xSlopes[ray] = slope(um, lens) * Math.cos(GOLDEN_RADIANS * ray);
            ySlopes[ray] = slope(um, lens) * Math.sin(GOLDEN_RADIANS * ray);
            weights[ray] = Math.exp(-Math.pow(um / (1000 * rig.optics().beamWaistMm()), 2));
        }
        double sum = Arrays.stream(weights).sum();
        Arrays.setAll(weights, ray -> weights[ray] / sum);
    }

    private static double slope(double pupilUm, Lens lens) {
        double sine = pupilUm / (lens.immersionIndex() * lens.focalLengthUm());
        return lens.exact() ? Math.tan(Math.asin(Math.min(sine, 0.999))) : sine;
    }

    /** The share of the rays to a point that get through. Its power falls as this, and a focus's peak as the square. */
    double passed(double xUm, double yUm, double zUm) {
        if (weights.length == 0) {
            return 1;
        }
        double offUm = Math.sqrt(xUm * xUm + yUm * yUm);
        if (Math.abs(offUm - radiusUm) >= Math.abs(zUm) * marginalSlope) {
            return offUm < radiusUm ? 1 : 0;
        }
        double passed = 0;
        for (int ray = 0; ray < weights.length; ray++) {
            double x = xUm + zUm * xSlopes[ray];
            double y = yUm + zUm * ySlopes[ray];
            passed += x * x + y * y < radiusUm * radiusUm ? weights[ray] : 0;
        }
        return passed;
    }
}
