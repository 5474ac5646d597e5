package org.holostim.twin.check;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Tolerances;
import org.holostim.sim.optics.Picture;

/** Compares the light in a shape's plane with what was asked for there. */
final class ShapeMeter {
    /** How far around a shape the light is looked at, and so the largest shift that can be found. */
    private static final double MARGIN_UM = 6;

    /** Pictures are compared in squares of this side, which average out speckle as a soma does. */
    private static final double GRAIN_UM = 2;

    private static final int MAX_FINE_CELLS = 400;
    private static final double HAZE = 0.25;

    private final Target target;
    private final Camera camera;
    private final double stepUm;
    private final int columns;
    private final int rows;
    private final SamplePoint centre;
    private final Picture own;
    private final Picture asked;
    private final Picture came;

    /** Irradiance on a grid around a point. */
    interface Camera {
        Picture take(SamplePoint centre, int columns, int rows, double stepUm);
    }

    ShapeMeter(Target target, List<Target> all, double focalWidthUm, Camera camera) {
        this.target = target;
        this.camera = camera;
        List<SamplePoint> corners = target.corners();
        double widthUm = corners.getLast().xUm() - corners.getFirst().xUm();
        double heightUm = corners.getLast().yUm() - corners.getFirst().yUm();
        centre = corners.getFirst().plus(widthUm / 2, heightUm / 2, 0);
        stepUm = Math.clamp(Math.max(widthUm, heightUm) / MAX_FINE_CELLS, focalWidthUm / 2, focalWidthUm);
        columns = (int) Math.ceil((widthUm + 2 * MARGIN_UM) / stepUm);
        rows = (int) Math.ceil((heightUm + 2 * MARGIN_UM) / stepUm);
        own = drawn(List.of(target));
        asked = drawn(all.stream()
                .filter(other -> other.isLit() && other.at().zUm() == centre.zUm())
                .toList());
        came = camera.take(centre, columns, rows, stepUm);
    }

    private Picture drawn(List<Target> targets) {
        var picture = new Picture(columns, rows);
        for (Target one : targets) {
            one.shape()
                    .orElseThrow()
                    .spread(
                            (one.at().xUm() - centre.xUm()) / stepUm + (columns - 1) / 2.0,
                            (one.at().yUm() - centre.yUm()) / stepUm + (rows - 1) / 2.0,
                            stepUm)
                    .forEach((column, row, share) -> {
                        if (holds(column, row)) {
                            picture.raise(
                                    column, row, picture.at(column, row) + share * one.powerMw() / (stepUm * stepUm));
                        }
                    });
        }
        return picture;
    }

    private boolean holds(int column, int row) {
        return column >= 0 && column < columns && row >= 0 && row < rows;
    }

    TargetCheck check(int index, Tolerances tolerances) {
        int[] shift = bestShift();
        double mw = sum((column, row) -> own.at(column, row) == 0
                        ? 0
                        : own.at(column, row) / asked.at(column, row) * shifted(came, column, row, shift))
                * stepUm
                * stepUm;
        double likeness = likeness();
        return TargetCheck.of(
                        index,
                        target,
                        target.at()
                                .plus(shift[0] * stepUm, shift[1] * stepUm, depthUm(shift, 2 * tolerances.axialUm())),
                        mw,
                        target.powerMw(),
                        tolerances)
                .with(
                        "likeness_percent",
                        100 * likeness,
                        "likeness",
                        (1 - likeness) / (1 - tolerances.likenessPercent() / 100))
                .with("peak_mw_per_um2", came.max(), "", 0);
    }

    /**
     * Adds the shape's measured light to the grains of its plane, in squares of a lattice that all shapes share, so that none is
     * counted twice. The haze far below the shape's own level is left out, since it is no focus.
     */
    void addGrains(int index, double grainUm, Map<SamplePoint, Spot> grains) {
        int[] shift = bestShift();
        Map<SamplePoint, double[]> sums = new LinkedHashMap<>();
        double level = sum((column, row) -> own.at(column, row) * own.at(column, row)) / sum(own::at);
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                SamplePoint at =
                        centre.plus((column - (columns - 1) / 2.0) * stepUm, (row - (rows - 1) / 2.0) * stepUm, 0);
                double[] sum = sums.computeIfAbsent(
                        new SamplePoint(
                                grainUm * (Math.floor(at.xUm() / grainUm) + 0.5),
                                grainUm * (Math.floor(at.yUm() / grainUm) + 0.5),
                                at.zUm() + 0.0),
                        _ -> new double[3]);
                sum[0]++;
                sum[1] += came.at(column, row);
                sum[2] += shifted(own, column, row, new int[] {-shift[0], -shift[1]});
            }
        }
        var source = new Spot.Source(index, 0, 0, Optional.empty(), false);
        sums.forEach((at, sum) -> {
            if (sum[2] > 0 || sum[1] / sum[0] > HAZE * level) {
                var grain = new Spot(source, at, sum[1] / sum[0] * grainUm * grainUm);
                grains.merge(at, grain, (known, _) -> sum[2] > 0 ? grain : known);
            }
        });
    }

    Evidence.Likeness evidence(int index) {
        return new Evidence.Likeness(index, asked, came, stepUm);
    }

    private double shifted(Picture light, int column, int row, int[] shift) {
        return holds(column + shift[0], row + shift[1]) ? light.at(column + shift[0], row + shift[1]) : 0;
    }

    /** Light spills over an edge in proportion to the defocus, so three planes give the tip of a V, no further off than they are. */
    private double depthUm(int[] shift, double apartUm) {
        double above = overlap(camera.take(centre.plus(0, 0, -apartUm), columns, rows, stepUm), shift);
        double below = overlap(camera.take(centre.plus(0, 0, apartUm), columns, rows, stepUm), shift);
        double fall = overlap(came, shift) - Math.min(above, below);
        return apartUm * (fall > 0 ? Math.clamp((below - above) / (2 * fall), -1, 1) : Math.signum(below - above));
    }

    /** Climbs the overlap of the two pictures, in strides that start too long for speckle to stop them. */
    private int[] bestShift() {
        int[] best = {0, 0};
        double most = overlap(came, best);
        for (int stride = Integer.highestOneBit((int) (MARGIN_UM / 2 / stepUm) | 1); stride > 0; stride /= 2) {
            int[] from = best;
            for (int way = 0; way < 9; way++) {
                int[] next = {from[0] + stride * (way % 3 - 1), from[1] + stride * (way / 3 - 1)};
                double overlap = overlap(came, next);
                if (overlap > most) {
                    most = overlap;
                    best = next;
                }
            }
        }
        return best;
    }

    private double overlap(Picture light, int[] shift) {
        return sum((column, row) -> asked.at(column, row) * shifted(light, column, row, shift));
    }

    private interface Cells {
        double at(int column, int row);
    }

    private double sum(Cells cells) {
        double sum = 0;
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                sum += cells.at(column, row);
            }
        }
        return sum;
    }

    private double likeness() {
        return new Evidence.Trace(0, "", grains(came), grains(asked))
                .correlation()
                .orElse(0);
    }

    private List<Double> grains(Picture picture) {
        int side = (int) Math.max(1, Math.round(GRAIN_UM / stepUm));
        int across = Math.ceilDiv(columns, side);
        double[] grains = new double[across * Math.ceilDiv(rows, side)];
        for (int i = 0; i < columns * rows; i++) {
            grains[i / columns / side * across + i % columns / side] += picture.at(i % columns, i / columns);
        }
        return Arrays.stream(grains).boxed().toList();
    }
}
