package org.holostim.drivers.rig;

/** Where the tissue is, against where it was at rest: turned about the axis from +x towards +y, and then shifted. */
public record Pose(double shiftXUm, double shiftYUm, double shiftZUm, double rotationDeg) {
    public static final Pose AT_REST = new Pose(0, 0, 0, 0);

    /** Where a place in the tissue is now. */
    public SamplePoint moved(SamplePoint atRest) {
        return atRest.turned(rotationDeg, 1).plus(shiftXUm, shiftYUm, shiftZUm);
    }

    /** The inverse of {@link #moved}. */
    public SamplePoint atRest(SamplePoint now) {
        return now.plus(-shiftXUm, -shiftYUm, -shiftZUm).turned(-rotationDeg, 1);
    }

    public double shiftUm() {
        return Math.sqrt(shiftXUm * shiftXUm + shiftYUm * shiftYUm + shiftZUm * shiftZUm);
    }

    public boolean isAtRest() {
        return shiftUm() == 0 && rotationDeg == 0;
    }
}
