package org.holostim.controller.scan;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.SamplePoint;

/** The somata that a scan must cross, where the galvos have to point for them, and the rig that does it. */
public final class Field {
    /** The beam is simulated at least this finely. */
    private static final double SUBSTEP_US = 0.5;

    private static final int MAX_SUBSTEPS = 64;

    final GalvoSpec spec;
    final double sampleRateHz;
    final double sampleUs;
    final int substeps;
    final double radiusUm;
    final double[] x;
    final double[] y;

    private final double left;
    private final double top;
    private final double squareUm;
    private final int columns;
    private final int[][] squares;

    public Field(List<SamplePoint> cells, GalvoSpec spec, double sampleRateHz) {
        this(cells, spec, sampleRateHz, SUBSTEP_US);
    }

    Field(List<SamplePoint> cells, GalvoSpec spec, double sampleRateHz, double substepUs) {
        this.spec = spec;
        this.sampleRateHz = sampleRateHz;
        sampleUs = 1e6 / sampleRateHz;
        substeps = 2 * Math.clamp((long) Math.ceil(sampleUs / substepUs / 2 - 1e-9), 1, MAX_SUBSTEPS / 2);
        radiusUm = spec.somaDiameterUm() / 2;
        x = cells.stream().mapToDouble(SamplePoint::xUm).toArray();
        y = cells.stream().mapToDouble(SamplePoint::yUm).toArray();
        left = Arrays.stream(x).min().orElseThrow() - radiusUm;
        top = Arrays.stream(y).min().orElseThrow() - radiusUm;
        double sideUm = radiusUm
                + Math.max(
                        Arrays.stream(x).max().orElseThrow() - left,
                        Arrays.stream(y).max().orElseThrow() - top);
        squareUm = Math.max(radiusUm, sideUm / 500);
        columns = 2 + (int) (sideUm / squareUm);
        squares = new int[columns * columns][0];
        for (int cell = 0; cell < size(); cell++) {
            for (int row = (int) ((y[cell] - radiusUm - top) / squareUm);
                    row <= (y[cell] + radiusUm - top) / squareUm;
                    row++) {
                for (int column = (int) ((x[cell] - radiusUm - left) / squareUm);
                        column <= (x[cell] + radiusUm - left) / squareUm;
                        column++) {
                    int[] more =
                            Arrays.copyOf(squares[row * columns + column], squares[row * columns + column].length + 1);
                    more[more.length - 1] = cell;
                    squares[row * columns + column] = more;
                }
            }
        }
    }

    int size() {
        return x.length;
    }

    /** How many substeps of the beam a soma needs in a cycle. */
    int neededSubsteps() {
        return Math.max(1, (int) Math.ceil(spec.minDwellUs() * substeps / sampleUs - 1e-9));
    }

    /** Returns whether there is any. */
    boolean somataAt(double xUm, double yUm, IntConsumer cells) {
        double column = (xUm - left) / squareUm;
        double row = (yUm - top) / squareUm;
        boolean any = false;
        if (column >= 0 && row >= 0 && column < columns && row < columns) {
            for (int cell : squares[((int) row) * columns + ((int) column)]) {
                if (holds(cell, xUm, yUm, radiusUm)) {
                    cells.accept(cell);
                    any = true;
                }
            }
        }
        return any;
    }

    boolean holds(int cell, double xUm, double yUm, double withinUm) {
        double dx = xUm - x[cell];
        double dy = yUm - y[cell];
        return dx * dx + dy * dy <= withinUm * withinUm;
    }

    /** The beam cuts corners by an eighth of its acceleration times a sample's time squared, so planners keep this far in. */
    double safeRadiusUm() {
        double radPerUs = Math.max(spec.x().naturalRadPerS(), spec.y().naturalRadPerS()) / 1e6;
        double acceleration =
                Math.min(spec.maxAccelerationUmPerUs2(), radPerUs * radPerUs * spec.maxVolts() * spec.umPerVolt());
        return Math.max(0.5 * radiusUm, 0.99 * radiusUm - 1.5 * acceleration * sampleUs * sampleUs / 8);
    }

    /** A soma also needs the middle of a whole sample, or the scan could not light or record it. */
    double dwellUs() {
        return 1.01 * Math.max(spec.minDwellUs(), sampleUs);
    }
}
