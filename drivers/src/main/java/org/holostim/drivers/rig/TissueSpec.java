package org.holostim.drivers.rig;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The simulated cells.
 *
 * @param noise the standard deviation of one sample of the photomultiplier, over the signal of a resting soma
 */
public record TissueSpec(List<SamplePoint> cells, double somaDiameterUm, double noise, long seed, Drift drift) {
    public static final int MAX_CELLS = 2000;
    public static final TissueSpec NONE = new TissueSpec(List.of(), 15, 0, 0);

    public TissueSpec {
        cells = List.copyOf(cells);
        Ranges.require("the number of cells in [tissue]", cells.size(), 0, MAX_CELLS);
        Ranges.require("tissue.noise", noise, 0, 10);
    }

    /** One that keeps still. */
    public TissueSpec(List<SamplePoint> cells, double somaDiameterUm, double noise, long seed) {
        this(cells, somaDiameterUm, noise, seed, Drift.NONE);
    }

    /** Somata at random in a centred box, of which no two overlap when seen from above. */
    public static List<SamplePoint> scatter(int count, double fieldUm, double depthUm, double diameterUm, long seed) {
        // Random packing jams at 55 % of the area, and slows long before that.
        Ranges.require(
                "the number of somata in a field of this size",
                count,
                0,
                Math.floor(0.55 * Math.pow(fieldUm / diameterUm + 1, 2)));
        var random = new SplittableRandom(seed);
        List<SamplePoint> cells = new ArrayList<>();
        while (cells.size() < count) {
            var next = new SamplePoint(
                    rounded(fieldUm * (random.nextDouble() - 0.5)),
                    rounded(fieldUm * (random.nextDouble() - 0.5)),
                    rounded(depthUm * (random.nextDouble() - 0.5)));
            if (cells.stream()
                    .allMatch(cell -> Math.abs(cell.xUm() - next.xUm()) >= diameterUm
                            || cell.lateralDistanceUm(next) >= diameterUm)) {
                cells.add(next);
            }
        }
        return cells;
    }

    private static double rounded(double um) {
        return Math.round(10 * um) / 10.0;
    }
}
