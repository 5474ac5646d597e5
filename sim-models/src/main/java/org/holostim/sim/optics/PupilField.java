package org.holostim.sim.optics;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.drivers.rig.SamplePoint;

/** The complex amplitude across the pupil, at the given places on the SLM. */
final class PupilField {
    /** A smaller grid costs less than folding the field does. */
    private static final int LEAST_MIRRORED = 32;

    final Lens lens;
    final double[] xUm;
    final double[] yUm;
    final ComplexMatrix values;

    PupilField(Lens lens, double[] xUm, double[] yUm, ComplexMatrix values) {
        this.lens = lens;
        this.xUm = xUm;
        this.yUm = yUm;
        this.values = values;
    }

    /** {@code count} evenly spaced places around a centre. */
    static double[] axis(double centre, int count, double step) {
        return IntStream.range(0, count)
                .mapToDouble(i -> centre + (i - (count - 1) / 2.0) * step)
                .toArray();
    }

    /** The field on a grid in one plane of the sample, with a row for each y. */
    ComplexMatrix inPlane(double[] sampleXUm, double[] sampleYUm, double zUm) {
        if (Math.min(sampleXUm.length, sampleYUm.length) >= LEAST_MIRRORED
                && Stream.of(xUm, yUm, sampleXUm, sampleYUm).allMatch(MirroredAxis::fits)) {
            return MirroredAxis.propagate(
                    MirroredAxis.propagate(towards(zUm), yUm, sampleYUm, zUm, lens), xUm, sampleXUm, zUm, lens);
        }
        return lens.propagator(sampleYUm, zUm, yUm)
                .times(towards(zUm))
                .times(lens.propagator(sampleXUm, zUm, xUm).transposed());
    }

    /** The field along x at one y, with a row for each depth. */
    ComplexMatrix inSection(double[] sampleXUm, double sampleYUm, double[] depthsUm) {
        var lines = new ComplexMatrix(depthsUm.length, xUm.length);
        IntStream.range(0, depthsUm.length).parallel().forEach(plane -> {
            double zUm = depthsUm[plane];
            ComplexMatrix line =
                    lens.propagator(new double[] {sampleYUm}, zUm, yUm).times(towards(zUm));
            line.turnRow(0, lens.propagator(new double[] {0}, zUm, xUm));
            lines.re[plane] = line.re[0];
            lines.im[plane] = line.im[0];
        });
        return lines.times(lens.propagator(sampleXUm, 0, xUm).transposed());
    }

    /** The values, with the part of a plane's defocus that the propagators lack. */
    private ComplexMatrix towards(double zUm) {
        if (!lens.exact() || Math.abs(lens.beyondParabola(xUm[0], 0, zUm)) <= 1e-3) {
            return values;
        }
        var turned = new ComplexMatrix(yUm.length, xUm.length);
        float[] squares = lens.squaredApertures(xUm);
        float[] turns = new float[xUm.length];
        float[] cos = new float[xUm.length];
        float[] sin = new float[xUm.length];
        for (int row = 0; row < yUm.length; row++) {
            lens.beyondParabolaTurns(squares, yUm[row], zUm, turns);
            Turns.phasors(turns, cos, sin);
            ComplexMatrix.addProducts(values.re[row], values.im[row], cos, sin, turned.re[row], turned.im[row]);
        }
        return turned;
    }

    /** With a phase added, by the place on the SLM. */
    PupilField turned(DoubleBinaryOperator radians) {
        var turned = new ComplexMatrix(yUm.length, xUm.length);
        IntStream.range(0, yUm.length).parallel().forEach(row -> {
            for (int column = 0; column < xUm.length; column++) {
                float re = values.re[row][column];
                float im = values.im[row][column];
                if (re != 0 || im != 0) {
                    turned.setPhase(row, column, radians.applyAsDouble(xUm[column], yUm[row]));
                    float cos = turned.re[row][column];
                    float sin = turned.im[row][column];
                    turned.re[row][column] = re * cos - im * sin;
                    turned.im[row][column] = re * sin + im * cos;
                }
            }
        });
        return new PupilField(lens, xUm, yUm, turned);
    }

    double intensityAt(double x, double y, double z) {
        return inPlane(new double[] {x}, new double[] {y}, z).squared(0, 0);
    }

    /**
     * The same light with the origin moved to a point, summed in square bins of pixels. It is exact at the new origin,
     * close to exact nearby, and far cheaper to propagate.
     */
    PupilField binnedAround(SamplePoint point, int bin) {
        return binnedAround(List.of(point), bin).getFirst();
    }

    /** For several points in one pass, since the field is too large for the processor's cache and a band of it is not. */
    List<PupilField> binnedAround(List<SamplePoint> points, int bin) {
        List<Binning> binnings =
                points.stream().map(point -> new Binning(this, point, bin)).toList();
        for (int row = 0; row < yUm.length; row += Binning.BAND_ROWS) {
            for (Binning binning : binnings) {
                binning.add(row, Math.min(row + Binning.BAND_ROWS, yUm.length));
            }
        }
        return binnings.stream()
                .map(binning -> new PupilField(lens, binCentres(xUm, bin), binCentres(yUm, bin), binning.binned))
                .toList();
    }

    private static double[] binCentres(double[] places, int bin) {
        return IntStream.range(0, Math.ceilDiv(places.length, bin))
                .mapToDouble(i -> (places[i * bin] + places[Math.min((i + 1) * bin, places.length) - 1]) / 2)
                .toArray();
    }

    /** Only the light within {@code radiusUm} of the axis, as through a smaller iris. */
    PupilField stoppedDown(double radiusUm) {
        int[] columns = IntStream.range(0, xUm.length)
                .filter(i -> Math.abs(xUm[i]) <= radiusUm)
                .toArray();
        int[] rows = IntStream.range(0, yUm.length)
                .filter(i -> Math.abs(yUm[i]) <= radiusUm)
                .toArray();
        var inner = new ComplexMatrix(rows.length, columns.length);
        for (int row = 0; row < rows.length; row++) {
            System.arraycopy(values.re[rows[row]], columns[0], inner.re[row], 0, columns.length);
            System.arraycopy(values.im[rows[row]], columns[0], inner.im[row], 0, columns.length);
        }
        var field = new PupilField(
                lens,
                Arrays.stream(columns).mapToDouble(i -> xUm[i]).toArray(),
                Arrays.stream(rows).mapToDouble(i -> yUm[i]).toArray(),
                inner);
        clip(inner, field.xUm, field.yUm, radiusUm);
        return field;
    }

    /** Zeroes everything outside a circle. */
    static void clip(ComplexMatrix values, double[] x, double[] y, double radius) {
        for (int row = 0; row < y.length; row++) {
            for (int column = 0; column < x.length; column++) {
                if (x[column] * x[column] + y[row] * y[row] > radius * radius) {
                    values.re[row][column] = 0;
                    values.im[row][column] = 0;
                }
            }
        }
    }
}
