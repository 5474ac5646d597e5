package org.holostim.sim.tissue;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Truth;

/** Which somata a focus excites. Across a soma the excitation is even, and in depth it falls off with the soma's size. */
public final class Somata {
    /** Receives a cell, and the share of a centred focus's excitation that it gets. */
    public interface Hit {
        void accept(int cell, double share);
    }

    private final List<SamplePoint> cells;
    private final double radiusUm;
    private final Map<Long, int[]> squares = new HashMap<>();

    /** Holds each soma where the optics have to send light for it, so foci need no turning. */
    public Somata(List<SamplePoint> inSample, double diameterUm, Truth truth) {
        cells = inSample.stream().map(truth::sending).toList();
        radiusUm = diameterUm / 2 / truth.magnification();
        for (int cell = 0; cell < cells.size(); cell++) {
            SamplePoint at = cells.get(cell);
            for (int corner = 0; corner < 4; corner++) {
                long square = square(
                        at.xUm() + (corner % 2 == 0 ? -radiusUm : radiusUm),
                        at.yUm() + (corner < 2 ? -radiusUm : radiusUm));
                squares.merge(
                        square,
                        new int[] {cell},
                        (some, more) -> IntStream.concat(Arrays.stream(some), Arrays.stream(more))
                                .distinct()
                                .toArray());
            }
        }
    }

    private long square(double xUm, double yUm) {
        return (long) Math.floor(xUm / (2 * radiusUm)) * 1_000_003 + (long) Math.floor(yUm / (2 * radiusUm));
    }

    public SamplePoint at(int cell) {
        return cells.get(cell);
    }

    /** The Rayleigh range of a beam that excites a soma 30 µm above or below as little as a sharp focus does: 0.3 %. */
    public double rangeUm() {
        return radiusUm;
    }

    /** Every cell above, below or at a place, with a share of 1. */
    public void under(double xUm, double yUm, Hit hit) {
        int[] near = squares.get(square(xUm, yUm));
        for (int i = 0; near != null && i < near.length; i++) {
            double dx = cells.get(near[i]).xUm() - xUm;
            double dy = cells.get(near[i]).yUm() - yUm;
            if (dx * dx + dy * dy <= radiusUm * radiusUm) {
                hit.accept(near[i], 1);
            }
        }
    }

    public void around(SamplePoint focus, Hit hit) {
        under(focus.xUm(), focus.yUm(), (cell, _) -> {
            double ranges = (cells.get(cell).zUm() - focus.zUm()) / rangeUm();
            hit.accept(cell, 1 / Math.pow(1 + ranges * ranges, 2));
        });
    }
}
