package org.holostim.controller.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.drivers.rig.SamplePoint;

/** Says which spot is which point of a pattern, however the image is turned, mirrored or shifted, at a scale from a half to two. */
public final class Matching {
    private static final int MAX_POINTS = 100;
    private static final int TRIANGLES = 12;
    private static final double LEAST_SHARE = 0.7;

    /** A spot is a point's if it is within this share of the pattern's smallest spacing of where the point should be. */
    private static final double NEAR = 0.25;

    private final List<SamplePoint> points;
    private final List<SamplePoint> spots;
    private final double spacingUm;
    private int[] best = {};
    private long bestCount;
    private double bestSquares;

    private Matching(List<SamplePoint> points, List<SamplePoint> spots) {
        this.points = points;
        this.spots = spots;
        spacingUm = IntStream.range(0, points.size())
                .boxed()
                .flatMapToDouble(n -> points.subList(0, n).stream().mapToDouble(points.get(n)::lateralDistanceUm))
                .min()
                .orElse(0);
    }

    /** For each point, the index of its spot, or −1. */
    public static int[] of(List<SamplePoint> points, List<SamplePoint> spots) {
        if (points.size() < 6 || points.size() > MAX_POINTS) {
            throw new IllegalArgumentException(
                    "a pattern that is found in a stack must have 6 to " + MAX_POINTS + " points");
        }
        var matching = new Matching(points, spots);
        var random = new Random(1);
        List<SamplePoint> shuffled = new ArrayList<>(points);
        for (int trial = 0; trial < TRIANGLES && matching.bestCount < points.size(); trial++) {
            // Of a few triangles the widest, which passes the least of its corners' error on to the other points.
            matching.tryCorners(Stream.generate(() -> {
                        Collections.shuffle(shuffled, random);
                        return List.copyOf(shuffled.subList(0, 3));
                    })
                    .limit(10)
                    .max(Comparator.comparingDouble(
                            corners -> Math.abs(area(corners.get(0), corners.get(1), corners.get(2)))))
                    .orElseThrow());
        }
        if (matching.bestCount < LEAST_SHARE * points.size()) {
            throw new IllegalArgumentException(
                    "the %d spots in the stack match only %d of the pattern's %d points; check --um-per-px, and that the image holds the whole pattern"
                            .formatted(spots.size(), matching.bestCount, points.size()));
        }
        return matching.best;
    }

    private static double area(SamplePoint a, SamplePoint b, SamplePoint c) {
        return (b.xUm() - a.xUm()) * (c.yUm() - a.yUm()) - (b.yUm() - a.yUm()) * (c.xUm() - a.xUm());
    }

    /** Any three spots for these three points make an affine map, which is as good as the number of others that it hits. */
    private void tryCorners(List<SamplePoint> corners) {
        for (SamplePoint a : spots) {
            for (SamplePoint b : spots) {
                double scale = a.lateralDistanceUm(b) / corners.get(0).lateralDistanceUm(corners.get(1));
                for (int c = 0; c < spots.size() && scale >= 0.45 && scale <= 2.2; c++) {
                    if (Math.abs(Math.log(a.lateralDistanceUm(spots.get(c))
                                            / corners.get(0).lateralDistanceUm(corners.get(2))
                                            / scale))
                                    < 0.3
                            && Math.abs(Math.log(b.lateralDistanceUm(spots.get(c))
                                            / corners.get(1).lateralDistanceUm(corners.get(2))
                                            / scale))
                                    < 0.3) {
                        score(corners, a, b, spots.get(c), NEAR * scale * spacingUm);
                    }
                }
            }
        }
    }

    private void score(List<SamplePoint> corners, SamplePoint a, SamplePoint b, SamplePoint c, double nearUm) {
        double whole = area(corners.get(0), corners.get(1), corners.get(2));
        int[] found = new int[points.size()];
        double squares = 0;
        for (int n = 0; n < found.length; n++) {
            double towardB = area(corners.get(0), points.get(n), corners.get(2)) / whole;
            double towardC = area(corners.get(0), corners.get(1), points.get(n)) / whole;
            SamplePoint expected = a.plus(
                    towardB * (b.xUm() - a.xUm()) + towardC * (c.xUm() - a.xUm()),
                    towardB * (b.yUm() - a.yUm()) + towardC * (c.yUm() - a.yUm()),
                    0);
            double nearestUm = nearUm;
            found[n] = -1;
            for (int spot = 0; spot < spots.size(); spot++) {
                if (spots.get(spot).lateralDistanceUm(expected) < nearestUm) {
                    nearestUm = spots.get(spot).lateralDistanceUm(expected);
                    found[n] = spot;
                }
            }
            squares += nearestUm * nearestUm;
        }
        long count = Arrays.stream(found).filter(spot -> spot >= 0).distinct().count();
        if (count > bestCount || (count == bestCount && squares < bestSquares)) {
            best = found;
            bestCount = count;
            bestSquares = squares;
        }
    }
}
