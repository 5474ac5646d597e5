package org.holostim.controller.scan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Bins a scan's samples into the acquisition matrix of Schuck et al., with a row for each sample of the cycle and a column for
 * each cycle, and averages each cell's rows into its trace.
 */
public final class Traces {
    /** Receives the results in order. Arrays are reused after the call. */
    public interface Sink {
        void column(float[] volts);

        /** Each cell's ΔF/F over some columns. The first points come together, once the baseline is known. */
        void point(long index, float[] dff);
    }

    private static final double MOST_POINTS_PER_S = 5000;

    private final int[][] rowsOfCell;
    private final int[] darkRows;
    private final long cycles;
    private final long cyclesInPoint;
    private final long baselinePoints;
    private final double pointMs;
    private final float[] column;
    private float[] means;
    private final List<float[]> early = new ArrayList<>();
    private final double[] baselineVolts;
    private double darkVolts;
    private int filled;
    private long done;

    public Traces(Cycle cycle, int cells, long cycles, double wantedPointMs, double baselineMs) {
        rowsOfCell = IntStream.range(0, cells)
                .mapToObj(cell -> cycle.samplesOf(cell).toArray())
                .toArray(int[][]::new);
        var lit = new BitSet();
        Stream.of(rowsOfCell).flatMapToInt(Arrays::stream).forEach(lit::set);
        darkRows =
                IntStream.range(0, cycle.samples()).filter(row -> !lit.get(row)).toArray();
        this.cycles = cycles;
        cyclesInPoint = Math.clamp(
                Math.round(wantedPointMs / 1000 * cycle.rateHz()),
                (long) Math.min((double) cycles, Math.ceil(cycle.rateHz() / MOST_POINTS_PER_S)),
                cycles);
        pointMs = 1000 * cyclesInPoint / cycle.rateHz();
        baselinePoints = Math.clamp(Math.round(baselineMs / pointMs), 1L, cycles / cyclesInPoint);
        means = new float[cells];
        column = new float[cycle.samples()];
        baselineVolts = new double[cells];
    }

    /** A whole number of cycles. Any that are left over at the end are in the matrix alone. */
    public double pointMs() {
        return pointMs;
    }

    public boolean isComplete() {
        return done == cycles;
    }

    /** F₀: a cell's mean over the baseline, less that of the dark rows. */
    public double baselineVolts(int cell) {
        return baselineVolts[cell];
    }

    /** Takes the photomultiplier's next samples, from an index on. */
    public void add(double[] volts, int from, Sink sink) {
        for (int i = from; i < volts.length && !isComplete(); i++) {
            column[filled++] = (float) volts[i];
            if (filled == column.length) {
                endColumn(sink);
            }
        }
    }

    private void endColumn(Sink sink) {
        filled = 0;
        sink.column(column);
        for (int cell = 0; cell < means.length; cell++) {
            means[cell] += mean(rowsOfCell[cell]) / (float) cyclesInPoint;
        }
        long point = done / cyclesInPoint;
        if (point < baselinePoints) {
            darkVolts += mean(darkRows) / (double) cyclesInPoint;
        }
        if (++done % cyclesInPoint != 0) {
            return;
        }
        if (point < baselinePoints) {
            early.add(means);
        } else {
            sink.point(point, relative(means));
        }
        means = new float[means.length];
        if (point + 1 == baselinePoints) {
            endBaseline(sink);
        }
    }

    private float mean(int[] rows) {
        double sum = 0;
        for (int row : rows) {
            sum += column[row];
        }
        return (float) (sum / Math.max(1, rows.length));
    }

    /** A scan that is cut short within its baseline makes do with what there is. */
    public void endBaseline(Sink sink) {
        if (early.isEmpty()) {
            return;
        }
        darkVolts /= early.size();
        Arrays.setAll(
                baselineVolts,
                cell -> early.stream()
                                .mapToDouble(point -> point[cell])
                                .average()
                                .orElseThrow()
                        - darkVolts);
        for (int index = 0; index < early.size(); index++) {
            sink.point(index, relative(early.get(index)));
        }
        early.clear();
    }

    private float[] relative(float[] volts) {
        for (int cell = 0; cell < volts.length; cell++) {
            volts[cell] = baselineVolts[cell] == 0 ? 0 : (float) ((volts[cell] - darkVolts) / baselineVolts[cell] - 1);
        }
        return volts;
    }
}
