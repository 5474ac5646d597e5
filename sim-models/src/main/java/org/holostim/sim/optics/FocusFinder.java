package org.holostim.sim.optics;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.holostim.drivers.rig.SamplePoint;

/** Finds peaks of intensity, as a camera on a focus drive would. */
final class FocusFinder {
    /** Bins across the pupil. The binned field repeats after this many focal widths. */
    private static final int BINS = 72;

    /** A climb looks no further than one focal width. */
    private static final int CLIMB_BINS = 24;

    private static final int SEARCH_WIDTHS = 24;
    private static final int SEARCH_DEPTHS = 14;
    private static final int CLIMB_ROUNDS = 4;
    private static final int MAX_RECENTRINGS = 3;

    record Peak(SamplePoint at, double intensity) {}

    final double widthUm;
    final double depthUm;

    private final PupilField field;
    private final int bin;
    private final int climbBin;

    FocusFinder(PupilField field) {
        this.field = field;
        bin = Math.max(1, field.xUm.length / BINS);
        climbBin = Math.max(1, field.xUm.length / CLIMB_BINS);
        double diameterUm = 2 * field.xUm[field.xUm.length - 1];
        widthUm = field.lens.conjugateUm(diameterUm);
        depthUm = 4 * field.lens.immersionIndex() * widthUm * widthUm / field.lens.wavelengthUm();
    }

    Peak climb(SamplePoint from) {
        return climb(from, field.binnedAround(from, climbBin));
    }

    List<Peak> climb(List<SamplePoint> starts) {
        List<PupilField> around = field.binnedAround(starts, climbBin);
        return IntStream.range(0, starts.size())
                .mapToObj(n -> settled(starts.get(n), climb(starts.get(n), around.get(n))))
                .toList();
    }

    /** A climb from outside a focus's core may end on its ring or on a lobe along its axis, so it looks around there. */
    private Peak settled(SamplePoint from, Peak reached) {
        if (reached.at().lateralDistanceUm(from) < widthUm / 2
                && Math.abs(reached.at().zUm() - from.zUm()) < depthUm / 2) {
            return reached;
        }
        Peak again = climb(brightest(reached.at(), 9, 4).at());
        return again.intensity() > reached.intensity() ? again : reached;
    }

    private Peak climb(SamplePoint from, PupilField around) {
        SamplePoint centre = from;
        for (int recentring = 0; ; recentring++) {
            PupilField near = recentring == 0 ? around : field.binnedAround(centre, climbBin);
            double[] offset = new double[3];
            ascend(at -> near.intensityAt(at[0], at[1], at[2]), offset, widthUm / 4, depthUm / 4, CLIMB_ROUNDS);
            SamplePoint peak = centre.plus(offset[0], offset[1], offset[2]);
            boolean close = peak.lateralDistanceUm(centre) < widthUm / 4 && Math.abs(offset[2]) < depthUm / 4;
            if (close || recentring == MAX_RECENTRINGS) {
                return new Peak(peak, near.intensityAt(offset[0], offset[1], offset[2]));
            }
            centre = peak;
        }
    }

    /** Moves a place, given as x, y and z, up the intensity. */
    static void ascend(
            ToDoubleFunction<double[]> intensity, double[] place, double lateralUm, double axialUm, int rounds) {
        for (int i = 0; i < 3 * rounds; i++) {
            step(intensity, place, i % 3, i % 3 == 2 ? axialUm : lateralUm);
        }
    }

    /** Moves along one axis to the top of a parabola through three readings, by no more than they are apart. */
    private static void step(ToDoubleFunction<double[]> intensity, double[] offset, int axis, double spacing) {
        double[] readings = new double[3];
        for (int i = 0; i < 3; i++) {
            double[] at = offset.clone();
            at[axis] += (i - 1) * spacing;
            readings[i] = intensity.applyAsDouble(at);
        }
        double slope = (readings[2] - readings[0]) / 2;
        double bend = 2 * readings[1] - readings[0] - readings[2];
        offset[axis] += spacing * (bend > 0 ? Math.clamp(slope / bend, -1, 1) : Math.signum(slope));
    }

    Peak brightestAround(SamplePoint centre) {
        return climb(brightest(centre, 3 * SEARCH_WIDTHS + 1, SEARCH_DEPTHS).at());
    }

    /** For a place that is known to a focal width or two laterally, and only roughly in depth. */
    Peak brightestAlong(SamplePoint centre, double eitherWayUm) {
        int stretches = (int) Math.ceil(eitherWayUm / (SEARCH_DEPTHS * depthUm));
        return climb(Arrays.stream(PupilField.axis(0, stretches, 2 * SEARCH_DEPTHS * depthUm))
                .mapToObj(dzUm -> brightest(centre.plus(0, 0, dzUm), 5, SEARCH_DEPTHS))
                .max(Comparator.comparingDouble(Peak::intensity))
                .orElseThrow()
                .at());
    }

    private Peak brightest(SamplePoint centre, int side, int depths) {
        PupilField near = field.binnedAround(centre, bin);
        double[] grid = PupilField.axis(0, side, 2 * widthUm / 3);
        var best = new Peak(centre, 0);
        for (double zUm : PupilField.axis(0, 2 * depths + 1, depthUm)) {
            ComplexMatrix plane = near.inPlane(grid, grid, zUm);
            for (int row = 0; row < side; row++) {
                for (int column = 0; column < side; column++) {
                    if (plane.squared(row, column) > best.intensity()) {
                        best = new Peak(centre.plus(grid[column], grid[row], zUm), plane.squared(row, column));
                    }
                }
            }
        }
        return best;
    }
}
