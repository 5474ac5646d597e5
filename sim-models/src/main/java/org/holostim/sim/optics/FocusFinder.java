package org.holostim.sim.optics;

import org.holostim.drivers.rig.SamplePoint;

/** Finds peaks of intensity, as a camera on a focus drive would. */
final class FocusFinder {
    /** Bins across the pupil. The binned field repeats after this many focal widths. */
    private static final int BINS = 72;

    private static final int SEARCH_WIDTHS = 24;
    private static final int SEARCH_DEPTHS = 14;
    private static final int CLIMB_ROUNDS = 4;
    private static final int MAX_RECENTRINGS = 3;

    record Peak(SamplePoint at, double intensity) {}

    final double widthUm;
    final double depthUm;

    private final PupilField field;
    private final int bin;

    FocusFinder(PupilField field) {
        this.field = field;
        bin = Math.max(1, field.xUm.length / BINS);
        double diameterUm = 2 * field.xUm[field.xUm.length - 1];
        widthUm = field.lens.conjugateUm(diameterUm);
        depthUm = 4 * field.lens.immersionIndex() * widthUm * widthUm / field.lens.wavelengthUm();
    }

    Peak climb(SamplePoint from) {
        SamplePoint centre = from;
        for (int recentring = 0; ; recentring++) {
            PupilField near = field.binnedAround(centre.xUm(), centre.yUm(), centre.zUm(), bin);
            double[] offset = new double[3];
            for (int round = 0; round < CLIMB_ROUNDS; round++) {
                step(near, offset, 0, widthUm / 4);
                step(near, offset, 1, widthUm / 4);
                step(near, offset, 2, depthUm / 4);
            }
            SamplePoint peak = centre.plus(offset[0], offset[1], offset[2]);
            boolean close = peak.lateralDistanceUm(centre) < widthUm / 4 && Math.abs(offset[2]) < depthUm / 4;
            if (close || recentring == MAX_RECENTRINGS) {
                return new Peak(peak, near.intensityAt(offset[0], offset[1], offset[2]));
            }
            centre = peak;
        }
    }

    /** Moves along one axis to the top of a parabola through three readings, by no more than they are apart. */
    private static void step(PupilField near, double[] offset, int axis, double spacing) {
        double[] readings = new double[3];
        for (int i = 0; i < 3; i++) {
            double[] at = offset.clone();
            at[axis] += (i - 1) * spacing;
            readings[i] = near.intensityAt(at[0], at[1], at[2]);
        }
        double slope = (readings[2] - readings[0]) / 2;
        double bend = 2 * readings[1] - readings[0] - readings[2];
        offset[axis] += spacing * (bend > 0 ? Math.clamp(slope / bend, -1, 1) : Math.signum(slope));
    }

    Peak brightestAround(SamplePoint centre) {
        PupilField near = field.binnedAround(centre.xUm(), centre.yUm(), centre.zUm(), bin);
        double[] grid = PupilField.axis(0, 3 * SEARCH_WIDTHS + 1, 2 * widthUm / 3);
        var best = new Peak(centre, 0);
        for (double zUm : PupilField.axis(0, 2 * SEARCH_DEPTHS + 1, depthUm)) {
            ComplexMatrix plane = near.inPlane(grid, grid, zUm);
            for (int row = 0; row < grid.length; row++) {
                for (int column = 0; column < grid.length; column++) {
                    if (plane.squared(row, column) > best.intensity()) {
                        best = new Peak(centre.plus(grid[column], grid[row], zUm), plane.squared(row, column));
                    }
                }
            }
        }
        return climb(best.at());
    }
}
