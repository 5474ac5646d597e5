package org.holostim.controller.safety;

import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.Limits;

/**
 * The energy that has entered the tissue within the averaging window, in fixed memory. It keeps 600 bins and one more,
 * so that it covers the window wherever that begins, and errs only on the safe side.
 */
public final class Dose {
    /** Energy delivered some time ago, which is how the dose is carried over a restart. */
    public record Past(double ageMs, double energyMj) {}

    static final int BINS = 601;

    private final long binNanos;
    private final double[] binsMj;
    private long newestBin;
    private double sumMj;
    private double peakMj;

    public Dose(Limits limits, long nowNanos, List<Past> history) {
        binNanos = (long) Math.ceil(limits.averageWindowS() * 1e9 / (BINS - 1));
        binsMj = new double[BINS];
        newestBin = Math.floorDiv(nowNanos, binNanos);
        for (Past past : history) {
            if (past.ageMs() <= Nanos.toMillis(BINS * binNanos)) {
                put(Math.floorDiv(nowNanos - Nanos.ofMillis(Math.max(0, past.ageMs())), binNanos), past.energyMj());
            }
        }
    }

    private Dose(Dose other) {
        binNanos = other.binNanos;
        binsMj = other.binsMj.clone();
        newestBin = other.newestBin;
        sumMj = other.sumMj;
    }

    /** A copy on which to try a plan. Its peak starts afresh. */
    public Dose trial() {
        return new Dose(this);
    }

    public long binNanos() {
        return binNanos;
    }

    /** The most that the window has held as light was added. */
    public double peakMj() {
        return peakMj;
    }

    public void add(long startNanos, long endNanos, double powerMw) {
        for (long from = startNanos; from < endNanos; ) {
            long bin = Math.floorDiv(from, binNanos);
            long to = Math.min(endNanos, (bin + 1) * binNanos);
            put(bin, powerMw * (to - from) / 1e9);
            from = to;
        }
    }

    public double energyMj(long nowNanos) {
        moveTo(Math.floorDiv(nowNanos, binNanos));
        // Summed afresh, so that rounding in the running sum never builds up.
        sumMj = Arrays.stream(binsMj).sum();
        return sumMj;
    }

    /** Each bin, dated by its end. */
    public List<Past> history(long nowNanos) {
        return LongStream.rangeClosed(newestBin - BINS + 1, newestBin)
                .filter(bin -> binsMj[Math.floorMod(bin, BINS)] > 0)
                .mapToObj(bin -> new Past(
                        Math.max(0, Nanos.toMillis(nowNanos - (bin + 1) * binNanos + 1)),
                        binsMj[Math.floorMod(bin, BINS)]))
                .toList();
    }

    private void put(long bin, double energyMj) {
        moveTo(bin);
        if (bin > newestBin - BINS) {
            binsMj[Math.floorMod(bin, BINS)] += energyMj;
            sumMj += energyMj;
            peakMj = Math.max(peakMj, sumMj);
        }
    }

    private void moveTo(long bin) {
        for (long next = Math.max(newestBin, bin - BINS) + 1; next <= bin; next++) {
            sumMj -= binsMj[Math.floorMod(next, BINS)];
            binsMj[Math.floorMod(next, BINS)] = 0;
        }
        newestBin = Math.max(newestBin, bin);
    }
}
