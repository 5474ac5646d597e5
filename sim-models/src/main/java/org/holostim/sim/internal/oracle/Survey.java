package org.holostim.sim.internal.oracle;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.sim.optics.Focus;
import org.holostim.sim.optics.Light;
import org.holostim.sim.optics.Picture;

/** The light of one frame of the SLM, read off the simulated optics place by place. All of it is in the SLM's own terms. */
final class Survey {
    /** How far beyond a shape its light is collected, in focal widths. */
    private static final double SURROUND = 2;

    private static final int ORDERS = 2;

    /** A copy with a smaller share of the laser is left out. */
    private static final double FAINT = 2e-5;

    /** In the order of the places that were looked at, and then the copies and the zero order. */
    final List<Speck> specks = new ArrayList<>();

    private final Light light;
    private final double widthUm;
    private double askedShare;
    private double peakPerUm2;

    Survey(Light light) {
        this.light = light;
        widthUm = light.focalWidthUm();
    }

    /** Returns its share. */
    double point(SamplePoint at) {
        double share = light.shareAt(at);
        specks.add(new Speck(specks.size(), Breach.TARGET_IN_KEEP_OUT, true, at, share));
        askedShare += share;
        peakPerUm2 = Math.max(peakPerUm2, light.irradiance(at, 1, 1, widthUm).max());
        return share;
    }

    /** Each cell of one lattice is read once, however many shapes it lies in. The reach of each is in the SLM's terms. */
    void shapes(List<Wish.Place> shapes) {
        double stepUm = widthUm / 2;
        Set<List<Long>> read = new HashSet<>();
        for (Wish.Place shape : shapes) {
            int source = specks.size();
            double radiusUm = shape.reachUm() + SURROUND * widthUm;
            int half = (int) Math.ceil(radiusUm / stepUm);
            long column = Math.round(shape.at().xUm() / stepUm);
            long row = Math.round(shape.at().yUm() / stepUm);
            var middle =
                    new SamplePoint(column * stepUm, row * stepUm, shape.at().zUm());
            Picture picture = light.irradiance(middle, 2 * half + 1, 2 * half + 1, stepUm);
            for (int j = -half; j <= half; j++) {
                for (int i = -half; i <= half; i++) {
                    if (i * i + j * j <= half * half && read.add(List.of(column + i, row + j))) {
                        double share = picture.at(i + half, j + half) * stepUm * stepUm;
                        specks.add(new Speck(
                                source,
                                Breach.TARGET_IN_KEEP_OUT,
                                false,
                                middle.plus(i * stepUm, j * stepUm, 0),
                                share));
                        askedShare += share;
                    }
                }
            }
            peakPerUm2 = Math.max(peakPerUm2, picture.max());
        }
    }

    /** Adds the copies of all that has been read. Only a point's are followed past the first orders. */
    void replicas() {
        int originals = specks.size();
        for (int n = 0; n < originals; n++) {
            Speck speck = specks.get(n);
            int orders = speck.sharp() ? ORDERS : 1;
            for (int across = -orders; across <= orders; across++) {
                for (int down = -orders; down <= orders; down++) {
                    if ((across != 0 || down != 0) && speck.share() > FAINT) {
                        Focus copy = light.replica(new Focus(speck.at(), speck.share()), across, down);
                        int order = (across + ORDERS) * (2 * ORDERS + 1) + down + ORDERS;
                        if (copy.share() > FAINT) {
                            specks.add(new Speck(
                                    speck.source() + (order + 1) * originals,
                                    Breach.REPLICA_IN_KEEP_OUT,
                                    speck.sharp(),
                                    copy.at(),
                                    copy.share()));
                        }
                    }
                }
            }
        }
    }

    /** Where a point or a shape lies on the axis, the zero order has already been read with it. */
    void zeroOrder(double share) {
        var axis = new SamplePoint(0, 0, 0);
        if (specks.stream()
                .noneMatch(speck -> speck.at().lateralDistanceUm(axis) < 1.5 * widthUm
                        && Math.abs(speck.at().zUm()) < 3 * light.focalDepthUm())) {
            specks.add(new Speck(-1, Breach.ZERO_ORDER_IN_KEEP_OUT, true, axis, share));
        }
    }

    /** Of the laser's power, on all targets together. */
    double askedShare() {
        return askedShare;
    }

    double peakPerUm2() {
        return peakPerUm2;
    }
}
