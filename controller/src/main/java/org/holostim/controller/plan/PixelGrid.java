package org.holostim.controller.plan;

import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Hologram;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;

/**
 * The copies of a hologram that its square pixels make, one period apart in x and in y. Each ray of a copy is dimmed by where
 * it crosses the focal plane, and the field stop lies in that plane too. A defocused copy is summed over its cone.
 */
final class PixelGrid {
    /** On the reference rig, that is 3.7 mm out, and past the field of any objective. */
    static final int MOST_ORDERS = 8;

    private static final int RINGS = 8;
    private static final int SPOKES = 12;

    /** A cone narrower than this is taken for a point. */
    private static final double THIN_CONE_UM = 2;

    /** A ray's sideways travel for each micrometre of depth, and its share of the beam's power. */
    private record Ray(double x, double y, double share) {}

    final double periodUm;
    private final double stopUm;
    private final double marginalSlope;
    private final List<Ray> rays;

    PixelGrid(Rig rig, double edgeUm) {
        OpticsSpec optics = rig.optics();
        periodUm = optics.wavelengthUm() * optics.focalLengthUm() / rig.slm().pitchUm();
        stopUm = optics.fieldStopUm() + edgeUm;
        double pupilUm = rig.slm().pupilPx() * rig.slm().pitchUm() / 2;
        marginalSlope = optics.slopeAt(pupilUm);
        // Rings of equal power, so that a narrow beam is sampled as well as a wide one.
        double waistUm = 1000 * optics.beamWaistMm();
        double inPupil = -StrictMath.expm1(-2 * Math.pow(pupilUm / waistUm, 2));
        rays = IntStream.range(0, RINGS * SPOKES)
                .mapToObj(i -> {
                    int ring = i / SPOKES;
                    double slope =
                            optics.slopeAt(waistUm * Math.sqrt(-StrictMath.log1p(-inPupil * (ring + 0.5) / RINGS) / 2));
                    double radians = 2 * Math.PI * (i % SPOKES + ring % 2 / 2.0) / SPOKES;
                    return new Ray(
                            slope * StrictMath.cos(radians), slope * StrictMath.sin(radians), 1.0 / (RINGS * SPOKES));
                })
                .toList();
    }

    double coneUm(double zUm) {
        return Math.abs(zUm) * marginalSlope;
    }

    /** The power of the copy that lies at a place, over that of the hologram's own focus so many periods away. */
    double ratio(SamplePoint copy, int acrossOrder, int downOrder, Hologram hologram) {
        double xUm = copy.xUm();
        double yUm = copy.yUm();
        double coneUm = coneUm(copy.zUm());
        double offUm = Math.sqrt(xUm * xUm + yUm * yUm);
        if (offUm - coneUm > stopUm) {
            return 0;
        }
        double passed = coneUm < THIN_CONE_UM || offUm + coneUm <= stopUm ? envelope(xUm) * envelope(yUm) : 0;
        if (coneUm >= THIN_CONE_UM) {
            double summed = 0;
            for (Ray ray : rays) {
                double x = xUm + copy.zUm() * ray.x();
                double y = yUm + copy.zUm() * ray.y();
                summed += x * x + y * y <= stopUm * stopUm ? ray.share() * envelope(x) * envelope(y) : 0;
            }
            passed = Math.max(passed, summed);
        }
        return passed / hologram.pixelEnvelope(copy.plus(-acrossOrder * periodUm, -downOrder * periodUm, 0));
    }

    /** Along one axis, no more than this of a focus is in an order, if it lies within so far of the axis and has such a cone. */
    double mostRatio(int order, double withinUm, double coneUm) {
        double turns = (withinUm + coneUm) / periodUm;
        double amplitude = order == 0 || turns >= 0.5 * Math.abs(order) + 0.25
                ? 1
                : Math.min(1, Math.sin(Math.PI * Math.min(0.5, turns)) / (Math.PI * (Math.abs(order) - turns)));
        return order == 0 && coneUm == 0 ? 1 : amplitude * amplitude / envelope(withinUm);
    }

    /** Returns what square pixels leave of a focus so far along one axis. */
    double envelope(double um) {
        double radians = Math.PI * um / periodUm;
        double amplitude = radians == 0 ? 1 : StrictMath.sin(radians) / radians;
        return amplitude * amplitude;
    }
}
