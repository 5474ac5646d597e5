package org.holostim.controller.internal.light;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.holostim.drivers.rig.KeepOut;
import org.holostim.drivers.rig.SamplePoint;

/** Regions' light as weighted points, in flat arrays, since a picture has hundreds of thousands. */
public final class Grains {
    private static final int AXES = 3;

    private double[] places = new double[AXES * 16];
    private double[] powers = new double[16];
    private int[] regions = new int[16];
    private int size;

    /** Shapes are cut into about {@code most} grains in all. With a volume, only the light that may get into it is taken. */
    public Grains(List<Region> of, int most, Optional<KeepOut> within) {
        double grainUm = Math.sqrt(
                of.stream().mapToDouble(region -> region.footprint().areaUm2()).sum() / most);
        for (int index = 0; index < of.size(); index++) {
            int region = index;
            double mw = of.get(index).mw();
            double[] shares = {0};
            int first = size;
            of.get(index).footprint().forEachGrain(grainUm, within, (at, share) -> {
                shares[0] += share;
                add(at, share * mw, region);
            });
            // Shares come in single precision, and a shape that is at a limit must not pass it by their rounding.
            for (int grain = first; grain < size && shares[0] > 1; grain++) {
                powers[grain] /= shares[0];
            }
        }
    }

    private void add(SamplePoint at, double mw, int region) {
        if (size == powers.length) {
            places = Arrays.copyOf(places, 2 * AXES * size);
            powers = Arrays.copyOf(powers, 2 * size);
            regions = Arrays.copyOf(regions, 2 * size);
        }
        places[AXES * size] = at.xUm();
        places[AXES * size + 1] = at.yUm();
        places[AXES * size + 2] = at.zUm();
        powers[size] = mw;
        regions[size++] = region;
    }

    /** Each region's sum, in the order in which the regions were given. */
    public double[] mwByRegion(int count) {
        double[] sums = new double[count];
        for (int grain = 0; grain < size; grain++) {
            sums[regions[grain]] += powers[grain];
        }
        return sums;
    }

    int size() {
        return size;
    }

    double um(int grain, int axis) {
        return places[AXES * grain + axis];
    }

    double mw(int grain) {
        return powers[grain];
    }

    int region(int grain) {
        return regions[grain];
    }
}
