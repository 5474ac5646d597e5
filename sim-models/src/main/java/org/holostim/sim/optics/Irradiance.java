package org.holostim.sim.optics;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Truth;
import org.holostim.sim.internal.optics.SquarePixels;

/**
 * Makes pictures of a {@link Light}, on grids in the sample's true coordinates.
 *
 * @param periodUm after which the SLM's pixels repeat the pattern
 * @param sending takes a place in the sample to the optics' own coordinates
 * @param mwPerUm2 for a squared field of 1
 */
record Irradiance(
        PupilField field,
        double periodUm,
        Truth truth,
        UnaryOperator<SamplePoint> sending,
        SquarePixels pixels,
        FieldStop stop,
        double mwPerUm2) {
    /** A binned field repeats itself, and a close-up may span this share of that distance. */
    private static final double CLOSE_UP_SHARE = 0.125;

    /** Gives the field on a grid of the optics' own coordinates. */
    private interface Planes {
        ComplexMatrix at(double[] xUm, double[] yUm, double zUm);
    }

    Picture inPlane(SamplePoint centre, int columns, int rows, double stepUm) {
        return inPlane(field::inPlane, centre, columns, rows, stepUm);
    }

    /** Bins the field once, about the middle of the planes. */
    List<Picture> closeUps(List<SamplePoint> centres, int columns, int rows, double stepUm) {
        SamplePoint middle = centres.get(centres.size() / 2);
        double spanUm = Math.max(
                Math.max(columns, rows) * stepUm / truth.magnification(),
                2 * centres.stream().mapToDouble(middle::distanceUm).max().orElseThrow());
        SamplePoint origin = sending.apply(middle);
        PupilField near = field.binnedAround(
                origin, Math.clamp((long) (CLOSE_UP_SHARE * periodUm / spanUm), 1, field.xUm.length));
        Planes planes = (x, y, zUm) -> near.inPlane(
                Arrays.stream(x).map(um -> um - origin.xUm()).toArray(),
                Arrays.stream(y).map(um -> um - origin.yUm()).toArray(),
                zUm - origin.zUm());
        return centres.parallelStream()
                .map(centre -> inPlane(planes, centre, columns, rows, stepUm))
                .toList();
    }

    private Picture inPlane(Planes planes, SamplePoint centre, int columns, int rows, double stepUm) {
        SamplePoint p = sending.apply(centre);
        SamplePoint right = sentStep(centre, stepUm, 0, 0);
        SamplePoint below = sentStep(centre, 0, stepUm, 0);
        // The field is separable only along the SLM's axes. Where the picture's differ, each pixel takes the nearest of
        // a grid twice as fine.
        boolean aligned = Math.abs(right.yUm()) + Math.abs(below.xUm()) + Math.abs(right.xUm() - below.yUm()) < 1e-9;
        double fineUm = stepUm / truth.magnification() / (aligned ? 1 : 2);
        int width = (int) Math.ceil((columns * Math.abs(right.xUm()) + rows * Math.abs(below.xUm())) / fineUm - 1e-6);
        int height = (int) Math.ceil((columns * Math.abs(right.yUm()) + rows * Math.abs(below.yUm())) / fineUm - 1e-6);
        double[] x = PupilField.axis(p.xUm(), width, fineUm);
        double[] y = PupilField.axis(p.yUm(), height, fineUm);
        ComplexMatrix plane = planes.at(x, y, p.zUm());
        double[] across =
                Arrays.stream(x).map(um -> mwPerUm2 * pixels.along(um, p.zUm())).toArray();
        double[] down = Arrays.stream(y).map(um -> pixels.along(um, p.zUm())).toArray();
        var picture = new Picture(columns, rows);
        double perUm = 1 / fineUm;
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                double dx = (column - (columns - 1) / 2.0) * perUm;
                double dy = (row - (rows - 1) / 2.0) * perUm;
                int i = Math.clamp((int) (right.xUm() * dx + below.xUm() * dy + width / 2.0), 0, width - 1);
                int j = Math.clamp((int) (right.yUm() * dx + below.yUm() * dy + height / 2.0), 0, height - 1);
                picture.raise(
                        column, row, plane.squared(j, i) * across[i] * down[j] * stop.passed(x[i], y[j], p.zUm()));
            }
        }
        return picture;
    }

    Picture inSection(SamplePoint centre, int columns, double stepUm, int planes, double planeStepUm) {
        SamplePoint p = sending.apply(centre);
        SamplePoint right = sentStep(centre, stepUm, 0, 0);
        boolean alongY = Math.abs(right.yUm()) > Math.abs(right.xUm());
        double[] along = alongY
                ? PupilField.axis(p.yUm(), columns, right.yUm())
                : PupilField.axis(p.xUm(), columns, right.xUm());
        double acrossUm = alongY ? p.xUm() : p.yUm();
        double[] depthsUm = PupilField.axis(
                p.zUm(), planes, sentStep(centre, 0, 0, planeStepUm).zUm());
        ComplexMatrix section = (alongY
                        ? new PupilField(field.lens, field.yUm, field.xUm, field.values.transposed())
                        : field)
                .inSection(along, acrossUm, depthsUm);
        var picture = new Picture(columns, planes);
        for (int plane = 0; plane < planes; plane++) {
            double factor = mwPerUm2 * pixels.along(acrossUm, depthsUm[plane]);
            for (int column = 0; column < columns; column++) {
                picture.raise(
                        column,
                        plane,
                        factor * pixels.along(along[column], depthsUm[plane]) * section.squared(plane, column));
            }
        }
        return picture;
    }

    /** Returns what a step in the sample is to the optics. */
    private SamplePoint sentStep(SamplePoint from, double xUm, double yUm, double zUm) {
        SamplePoint start = truth.sending(from);
        return truth.sending(from.plus(xUm, yUm, zUm)).plus(-start.xUm(), -start.yUm(), -start.zUm());
    }
}
