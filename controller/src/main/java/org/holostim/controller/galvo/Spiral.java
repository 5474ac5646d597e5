package org.holostim.controller.galvo;

import org.holostim.controller.shape.Shape;

/**
 * An Archimedean spiral from the centre outwards, at constant speed, turning from +x towards +y.
 *
 * @param stretch makes it an ellipse of the same area, which galvos with unequal axes need in order to draw it round
 */
public record Spiral(double diameterUm, double turns, Shape.Warp stretch) {
    /** A round one. */
    public Spiral(double diameterUm, double turns) {
        this(diameterUm, turns, Shape.Warp.NONE);
    }

    /** The round one that asks as much of the mirrors as this one's longer axis does. */
    Spiral widest() {
        return new Spiral(diameterUm * stretch.largestScale(), turns);
    }

    public double radiusUm() {
        return diameterUm / 2;
    }

    private double radians() {
        return 2 * Math.PI * turns;
    }

    /** The radius that it gains in a radian. */
    private double pitchUm() {
        return radiusUm() / radians();
    }

    /** In units of the pitch. */
    private static double lengthTo(double radians) {
        double root = Math.sqrt(1 + radians * radians);
        return (radians * root + StrictMath.log(radians + root)) / 2;
    }

    public double lengthUm() {
        return pitchUm() * lengthTo(radians());
    }

    /** It bends most at its centre. */
    double tightestRadiusUm() {
        return pitchUm() / 2;
    }

    /** The share of its speed that points outwards at the rim. */
    double outwardShare() {
        return 1 / Math.hypot(1, radians());
    }

    /**
     * Where the beam is after a number of sweeps. Past the first, it comes back in without changing its sense of rotation,
     * passes straight through the centre, and so on, with no flyback.
     *
     * @param axis 0 for x and 1 for y
     */
    public double offsetUm(int axis, double sweeps) {
        long done = Math.max(0, (long) Math.ceil(sweeps) - 1);
        boolean inward = done % 2 == 1;
        double wound = radiansAlong(inward ? done + 1 - sweeps : sweeps - done);
        long returns = done / 2;
        double angle = returns * (2 * radians() + Math.PI) + (inward ? 2 * radians() - wound : wound);
        if (stretch.isNone()) {
            return pitchUm() * wound * (axis == 0 ? Math.cos(angle) : Math.sin(angle));
        }
        Shape.Offset way = stretch.of(Math.cos(angle), Math.sin(angle));
        return pitchUm() * wound * (axis == 0 ? way.xUm() : way.yUm());
    }

    private double radiansAlong(double share) {
        double length = share * lengthTo(radians());
        // Newton's method, from above, where it converges without overshoot.
        double radians = Math.min(length, Math.sqrt(2 * length));
        for (double step = 1; step > 1e-7; radians -= step) {
            step = (lengthTo(radians) - length) / Math.sqrt(1 + radians * radians);
        }
        return radians;
    }

    /** The beam's motion around a centre after so many sweeps, each of which takes {@code us}. */
    Motion motion(Motion centre, double sweeps, double us) {
        double from = Math.max(0, sweeps - 1e-9);
        double to = from + 1e-9;
        return new Motion(
                centre.x() + offsetUm(0, sweeps),
                centre.y() + offsetUm(1, sweeps),
                (offsetUm(0, to) - offsetUm(0, from)) / (1e-9 * us),
                (offsetUm(1, to) - offsetUm(1, from)) / (1e-9 * us));
    }
}
