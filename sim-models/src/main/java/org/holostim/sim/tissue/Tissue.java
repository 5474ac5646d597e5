package org.holostim.sim.tissue;

import java.util.Arrays;
import java.util.BitSet;
import org.holostim.drivers.rig.TissueSpec;

/**
 * The cells in the field, a millisecond at a time. Each spike raises a cell's fluorescence along a ramp of 45 ms, which then
 * decays in 150 ms, as in Schuck et al. One thread at a time.
 */
public final class Tissue {
    /** Sees each millisecond as it is simulated. */
    public interface Watcher {
        /** {@code fired} is reused after the call. */
        void tick(long nanos, BitSet fired);
    }

    /** Nothing is left of what happened this long ago, so a longer dark gap is skipped. */
    public static final long MEMORY_NANOS = 1_500_000_000;

    private static final long TICK_NANOS = 1_000_000;
    private static final int RISE_TICKS = 45;
    private static final double CALCIUM_KEPT_PER_TICK = Math.exp(-1 / 150.0);

    /** ΔF/F for one spike. The paper gives none; this is about GCaMP6f's. */
    private static final double SPIKE_DFF = 0.2;

    // The opsin's constants are our choice, so that a few mW for 10 to 20 ms fire a cell, as C1V1 does.
    private static final double OPENED_PER_MW2_MS = 0.01;
    private static final double OPEN_KEPT_PER_TICK = Math.exp(-1 / 20.0);
    private static final double FULL_CURRENT = 25;

    private final Network network;
    private final double[] doseMw2Ms;
    private final double[] open;
    private final double[] currents;

    /** One bit for each of a cell's last ticks, the newest lowest, in which it fired. */
    private final long[] rising;

    private final double[] risen;
    private final double[] decaying;
    private final BitSet fired = new BitSet();
    private Watcher watcher = (_, _) -> {};
    private long nextTickNanos = Long.MIN_VALUE / 2;

    public Tissue(TissueSpec spec) {
        int cells = spec.cells().size();
        network = new Network(cells, spec.seed());
        doseMw2Ms = new double[cells];
        open = new double[cells];
        currents = new double[cells];
        rising = new long[cells];
        risen = new double[cells];
        decaying = new double[cells];
    }

    public void watch(Watcher next) {
        watcher = next;
    }

    /** Two-photon light on a soma, which takes effect at the next tick. */
    public void expose(int cell, double mw2Ms) {
        doseMw2Ms[cell] += mw2Ms;
    }

    /** The true ΔF/F, over the cell's fluorescence with no calcium. */
    public double calcium(int cell) {
        return SPIKE_DFF * (risen[cell] / RISE_TICKS + decaying[cell]);
    }

    public void advanceTo(long nanos) {
        if (nanos - nextTickNanos > MEMORY_NANOS) {
            Arrays.fill(doseMw2Ms, 0);
            nextTickNanos = Math.floorDiv(nanos - MEMORY_NANOS, TICK_NANOS) * TICK_NANOS;
        }
        for (; nextTickNanos <= nanos; nextTickNanos += TICK_NANOS) {
            tick();
        }
    }

    private void tick() {
        for (int cell = 0; cell < open.length; cell++) {
            double closed = 1 - OPEN_KEPT_PER_TICK * open[cell];
            open[cell] = 1 - (doseMw2Ms[cell] == 0 ? closed : closed * Math.exp(-OPENED_PER_MW2_MS * doseMw2Ms[cell]));
            currents[cell] = FULL_CURRENT * open[cell];
            doseMw2Ms[cell] = 0;
        }
        fired.clear();
        // With no cells, nothing could observe the rest of the network.
        if (open.length > 0) {
            network.step(currents, fired::set);
        }
        fired.clear(open.length, Math.max(open.length, fired.length()));
        for (int cell = 0; cell < open.length; cell++) {
            risen[cell] += Long.bitCount(rising[cell]);
            long peaked = (rising[cell] >> (RISE_TICKS - 1)) & 1;
            risen[cell] -= peaked * RISE_TICKS;
            decaying[cell] = CALCIUM_KEPT_PER_TICK * decaying[cell] + peaked;
            rising[cell] = ((rising[cell] << 1) & ((1L << RISE_TICKS) - 1)) | (fired.get(cell) ? 1 : 0);
        }
        watcher.tick(nextTickNanos, fired);
    }
}
