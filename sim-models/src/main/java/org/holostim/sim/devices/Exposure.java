package org.holostim.sim.devices;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.sim.optics.Panel;

/**
 * Light that passed between two writes to the SLM. The frames are the device's own, so they hold only during the call
 * that reports this.
 *
 * @param flipNanos the refresh at which the panel began to move from {@code before} to {@code after}
 * @param settleNanos how long it then took to come within half a grey level
 */
public record Exposure(Shot shot, PhaseFrame before, PhaseFrame after, long flipNanos, long settleNanos) {
    /** The largest step, 256 levels, has decayed to half a level after this many time constants. */
    private static final double TIME_CONSTANTS_TO_SETTLE = Math.log(512);

    private static final int SLICES_WHILE_SETTLING = 8;

    /** Light through a panel that barely changes meanwhile. */
    public record Slice(Panel panel, long litNanos, double laserMj) {}

    public List<Flash> flashes() {
        List<Flash> flashes = new ArrayList<>();
        shot.forEachRun((_, _, flash) -> flashes.add(flash));
        return flashes;
    }

    public long onsetNanos() {
        return shot.onsetNanos().orElseThrow();
    }

    public Panel panelAt(long nanos) {
        if (nanos >= flipNanos + settleNanos) {
            return Panel.settled(after);
        }
        return nanos < flipNanos
                ? Panel.settled(before)
                : new Panel(before, after, Math.exp(-TIME_CONSTANTS_TO_SETTLE * (nanos - flipNanos) / settleNanos));
    }

    /** The light before the flip, in eighths of the settling time, and after it. Dark slices are left out. */
    public List<Slice> slices() {
        int count = SLICES_WHILE_SETTLING + 2;
        long[] lit = new long[count];
        double[] laserMj = new double[count];
        double[] meanNanos = new double[count];
        shot.forEachRun((_, _, flash) -> {
            for (int slice = count - 1; slice >= 0 && flash.startNanos() < edge(slice + 1); slice--) {
                long start = Math.max(edge(slice), flash.startNanos());
                long end = Math.min(edge(slice + 1), flash.endNanos());
                if (end > start) {
                    lit[slice] += end - start;
                    laserMj[slice] += flash.laserMw() * (end - start) / 1e9;
                    meanNanos[slice] += (end - start) * (start / 2.0 + end / 2.0);
                }
            }
        });
        return IntStream.range(0, count)
                .filter(slice -> lit[slice] > 0)
                .mapToObj(
                        slice -> new Slice(panelAt((long) (meanNanos[slice] / lit[slice])), lit[slice], laserMj[slice]))
                .toList();
    }

    private long edge(int index) {
        if (index == 0 || index > SLICES_WHILE_SETTLING + 1) {
            return index == 0 ? Long.MIN_VALUE : Long.MAX_VALUE;
        }
        return flipNanos + settleNanos * (index - 1) / SLICES_WHILE_SETTLING;
    }
}
