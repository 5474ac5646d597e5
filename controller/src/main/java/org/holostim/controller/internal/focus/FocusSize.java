package org.holostim.controller.internal.focus;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.SlmSpec;

/**
 * How large the SLM's foci are.
 *
 * @param widthUm from a focus's centre to about its first dark ring
 * @param lengthUm from there to its first dark point along the axis
 * @param coneSlope how much its cone widens for each micrometre of depth
 */
public record FocusSize(double widthUm, double lengthUm, double coneSlope) {
    /** A Gaussian beam that does not fill the pupil focuses as an even one of so many waists across would. */
    private static final double WAISTS_ACROSS = 2.7;

    /** Closer than this, two foci in phase are brighter between them than at either. */
    private static final double SHARED_WIDTHS = 1.6;

    private static final double SHARED_LENGTHS = 1.3;

    public static FocusSize of(SlmSpec slm, OpticsSpec optics) {
        double apertureUm = Math.min(slm.pupilPx() * slm.pitchUm(), WAISTS_ACROSS * 1000 * optics.beamWaistMm());
        double sine = optics.sineAt(apertureUm / 2);
        double sag = optics.objective().isExact() ? 1 - Math.sqrt(1 - sine * sine) : sine * sine / 2;
        return new FocusSize(
                optics.wavelengthUm() * optics.focalLengthUm() / apertureUm,
                optics.wavelengthUm() / (optics.immersionIndex() * sag),
                optics.slopeAt(apertureUm / 2));
    }

    /** Whether two points are so close that their light merges, and neither's power can be set or known. */
    public boolean isShared(SamplePoint one, SamplePoint other) {
        double across = one.lateralDistanceUm(other) / (SHARED_WIDTHS * widthUm);
        double along = (one.zUm() - other.zUm()) / (SHARED_LENGTHS * lengthUm);
        return across * across + along * along < 1;
    }

    /** About how much of a second point's peak is light that a first one, in phase with it, does not have too. */
    public double ownShare(SamplePoint one, SamplePoint other) {
        // A bell curve with the curvature of Airy's pattern across the axis, and of sin x / x along it.
        double overlap = StrictMath.exp(-Math.PI
                * Math.PI
                * (Math.pow(one.lateralDistanceUm(other) / widthUm, 2) / 8
                        + Math.pow((one.zUm() - other.zUm()) / lengthUm, 2) / 6));
        return (1 - overlap) / (1 + overlap);
    }

    /** The most of one focus's peak amplitude that its rings, or its cone, have at another point. */
    public double overlap(SamplePoint one, SamplePoint other) {
        double depthUm = Math.abs(one.zUm() - other.zUm());
        double outsideUm = Math.max(0, one.lateralDistanceUm(other) - coneSlope * depthUm);
        // These are the envelopes of sin x / x along the axis, and of Airy's rings across it.
        return Math.min(
                1, Math.min(lengthUm / (Math.PI * depthUm), 1.6 / Math.pow(Math.PI * outsideUm / widthUm, 1.5)));
    }

    /** For each point, another whose focus it shares, or −1. One point of each such group has −1, and so stands for it. */
    public int[] partners(List<SamplePoint> points) {
        int[] byX = IntStream.range(0, points.size())
                .boxed()
                .sorted(Comparator.comparingDouble(n -> points.get(n).xUm()))
                .mapToInt(n -> n)
                .toArray();
        int[] partners = new int[byX.length];
        Arrays.fill(partners, -1);
        for (int i = 1; i < byX.length; i++) {
            SamplePoint point = points.get(byX[i]);
            for (int j = i - 1;
                    j >= 0
                            && partners[byX[i]] < 0
                            && point.xUm() - points.get(byX[j]).xUm() < SHARED_WIDTHS * widthUm;
                    j--) {
                partners[byX[i]] = isShared(point, points.get(byX[j])) ? byX[j] : -1;
            }
        }
        return partners;
    }
}
