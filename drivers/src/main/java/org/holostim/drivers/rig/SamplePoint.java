package org.holostim.drivers.rig;

/** A place in the sample, from the centre of the focal plane. */
public record SamplePoint(double xUm, double yUm, double zUm) {
    public SamplePoint plus(double dxUm, double dyUm, double dzUm) {
        return new SamplePoint(xUm + dxUm, yUm + dyUm, zUm + dzUm);
    }

    /** About the axis from +x towards +y, and magnified laterally. */
    public SamplePoint turned(double degrees, double factor) {
        double cos = factor * StrictMath.cos(Math.toRadians(degrees));
        double sin = factor * StrictMath.sin(Math.toRadians(degrees));
        return new SamplePoint(cos * xUm - sin * yUm, sin * xUm + cos * yUm, zUm);
    }

    public double lateralDistanceUm(SamplePoint other) {
        double dx = xUm - other.xUm;
        double dy = yUm - other.yUm;
        return Math.sqrt(dx * dx + dy * dy);
    }

    public double distanceUm(SamplePoint other) {
        double lateral = lateralDistanceUm(other);
        double dz = zUm - other.zUm;
        return Math.sqrt(lateral * lateral + dz * dz);
    }
}
