package org.holostim.controller.internal.device;

import java.util.ArrayList;
import java.util.List;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.controller.internal.optics.Monomials;

/** How much of a wave the middle rows and columns of a device's tiles leave out, as a root mean square over the beam. */
public final class TileRests {
    /** The lens and an aberration may each leave this much, which costs a focus 0.09 %. */
    private static final double MOST_RADIANS = 0.03;

    /** Fewer pixels average an error less well, so a pupil with fewer than these is allowed less. */
    private static final double FULL_ALLOWANCE_PIXELS = 1e6;

    // A tile is looked at in Gauss's three places each way, which are exact for the square of the mixed term.
    private static final double[] PLACES = {-Math.sqrt(0.6) / 2, 0, Math.sqrt(0.6) / 2};
    private static final double[] WEIGHTS = {5, 8, 5};

    private record Place(double x, double y, double middleX, double middleY, double beam) {}

    private final List<Place> places = new ArrayList<>();
    private final double radiusPx;
    private final double beam;
    private final double allowedTurns;
    private final double lensPx2;

    /** These are the mean products of the powers' rests. They wait for the first aberration of their degree. */
    private double[][] products = {};

    public TileRests(Pupil pupil, List<Tile> tiles) {
        radiusPx = pupil.radiusPx();
        allowedTurns = MOST_RADIANS / Math.TAU * Math.min(1, pupil.pixels() / FULL_ALLOWANCE_PIXELS);
        tiles.forEach(tile -> addPlaces(pupil, tile));
        beam = places.stream().mapToDouble(Place::beam).sum();
        lensPx2 = Math.sqrt(places.stream()
                        .mapToDouble(at -> at.beam()
                                * Math.pow(
                                        pupil.lensPx2(at.x(), at.y())
                                                - pupil.lensPx2(at.x(), at.middleY())
                                                - pupil.lensPx2(at.middleX(), at.y())
                                                + pupil.lensPx2(at.middleX(), at.middleY()),
                                        2))
                        .sum()
                / beam);
    }

    /** A place beyond the pupil's edge is drawn in to it, which errs on the safe side since the rest is largest there. */
    private void addPlaces(Pupil pupil, Tile tile) {
        double middleX = pupil.x(tile.firstColumn()) + (tile.columns() - 1) / 2.0;
        double middleY = pupil.y(tile.firstRow()) + (tile.rows() - 1) / 2.0;
        for (int across = 0; across < PLACES.length; across++) {
            for (int down = 0; down < PLACES.length; down++) {
                double x = middleX + PLACES[across] * tile.columns();
                double y = middleY + PLACES[down] * tile.rows();
                double inwards = Math.min(1, radiusPx / Math.hypot(x, y));
                places.add(new Place(
                        inwards * x,
                        inwards * y,
                        middleX,
                        middleY,
                        WEIGHTS[across] * WEIGHTS[down] * pupil.beam(x) * pupil.beam(y)));
            }
        }
    }

    boolean allowsCurvature(double curvature) {
        return Math.abs(curvature) * lensPx2 <= allowedTurns;
    }

    boolean allowsAberrations(List<Wavefront> wavefronts) {
        int degree = Monomials.degree(wavefronts);
        double[] turns = new double[Monomials.count(degree)];
        if (products.length < turns.length) {
            products = products(degree);
        }
        for (Wavefront wavefront : wavefronts) {
            Monomials.correction(wavefront, turns);
            double squares = 0;
            for (int a = 0; a < turns.length; a++) {
                for (int b = 0; b < turns.length; b++) {
                    squares += turns[a] * turns[b] * products[a][b];
                }
            }
            if (squares > allowedTurns * allowedTurns) {
                return false;
            }
        }
        return true;
    }

    private double[][] products(int degree) {
        double[] rests = new double[Monomials.count(degree)];
        double[][] sums = new double[rests.length][rests.length];
        for (Place at : places) {
            for (int ofU = 1; ofU < degree; ofU++) {
                for (int ofV = 1; ofU + ofV <= degree; ofV++) {
                    rests[Monomials.index(ofU, ofV)] =
                            change(at.middleX(), at.x(), ofU) * change(at.middleY(), at.y(), ofV);
                }
            }
            for (int a = 0; a < rests.length; a++) {
                for (int b = 0; b < rests.length; b++) {
                    sums[a][b] += at.beam() / beam * rests[a] * rests[b];
                }
            }
        }
        return sums;
    }

    private double change(double fromPx, double toPx, int power) {
        return Math.pow(toPx / radiusPx, power) - Math.pow(fromPx / radiusPx, power);
    }
}
