package org.holostim.sim.devices;

import java.util.ArrayList;
import java.util.List;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.sim.optics.Panel;

/**
 * Light that passed between two writes to the SLM. The frames are the device's own, so they hold only during the call
 * that reports this.
 *
 * @param flipNanos the refresh at which the panel began to move from {@code before} to {@code after}
 * @param settleNanos how long it then took to come within half a grey level
 */
public record Exposure(List<Flash> flashes, PhaseFrame before, PhaseFrame after, long flipNanos, long settleNanos) {
    /** The largest step, 256 levels, has decayed to half a level after this many time constants. */
    private static final double TIME_CONSTANTS_TO_SETTLE = Math.log(512);

    private static final int SLICES_WHILE_SETTLING = 8;

    /** Light through a panel that barely changes meanwhile. */
    public record Slice(Panel panel, long litNanos, double laserMj) {}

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
        List<Slice> slices = new ArrayList<>();
        long from = Long.MIN_VALUE;
        for (int edge = 0; edge <= SLICES_WHILE_SETTLING + 1; edge++) {
            long to = edge > SLICES_WHILE_SETTLING
                    ? Long.MAX_VALUE
                    : flipNanos + settleNanos * edge / SLICES_WHILE_SETTLING;
            long lit = 0;
            double laserMj = 0;
            double meanNanos = 0;
            for (Flash flash : flashes) {
                long start = Math.max(from, flash.startNanos());
                long end = Math.min(to, flash.endNanos());
                if (end > start) {
                    lit += end - start;
                    laserMj += flash.laserMw() * (end - start) / 1e9;
                    meanNanos += (end - start) * (start / 2.0 + end / 2.0);
                }
            }
            if (lit > 0) {
                slices.add(new Slice(panelAt((long) (meanNanos / lit)), lit, laserMj));
            }
            from = to;
        }
        return slices;
    }
}
