package org.holostim.sim.optics;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import org.holostim.drivers.rig.SamplePoint;
import org.jtransforms.fft.FloatFFT_1D;

/**
 * Finds where foci are likely to be, in the whole volume that the SLM reaches. It looks through the middle of the pupil,
 * whose foci are long enough for a few planes to hold them all, and takes out the known ones first, whose cones would
 * hide weaker ones.
 */
final class FocusSearch {
    private static final int MAX_SIDE = 256;

    /** Past this many, the known foci are each too weak to hide much, and taking them out would be slow. */
    private static final int MAX_TAKEN_OUT = 2000;

    private record Candidate(SamplePoint at, double intensity) {}

    private final Lens lens;
    private final int side;
    private final double[] xUm;
    private final double[] yUm;
    private final ComplexMatrix rest;
    private final float[] taper;
    private final double planeStepUm;
    private final double[] depthsUm;
    private final double periodUm;

    FocusSearch(PupilField field, List<SamplePoint> known) {
        lens = field.lens;
        side = Math.min(MAX_SIDE, Integer.highestOneBit(Math.min(field.xUm.length, field.yUm.length)));
        int left = (field.xUm.length - side) / 2;
        int top = (field.yUm.length - side) / 2;
        xUm = Arrays.copyOfRange(field.xUm, left, left + side);
        yUm = Arrays.copyOfRange(field.yUm, top, top + side);
        taper = new float[side];
        rest = new ComplexMatrix(side, side);
        for (int i = 0; i < side; i++) {
            taper[i] = (float) Math.sin(Math.PI * (i + 0.5) / side);
            System.arraycopy(field.values.re[top + i], left, rest.re[i], 0, side);
            System.arraycopy(field.values.im[top + i], left, rest.im[i], 0, side);
        }
        known.stream().limit(MAX_TAKEN_OUT).forEach(this::takeOut);

        double pitchUm = xUm[1] - xUm[0];
        periodUm = lens.conjugateUm(pitchUm);
        double widthUm = periodUm / side;
        planeStepUm = 8 * lens.immersionIndex() * widthUm * widthUm / lens.wavelengthUm();
        // Deeper than this, a lens would alias at the pupil's edge.
        double reachUm = periodUm / 2 * lens.immersionIndex() * lens.focalLengthUm() / -field.xUm[0];
        depthsUm = PupilField.axis(0, 2 * (int) Math.ceil(reachUm / planeStepUm) + 3, planeStepUm);
    }

    /** How far a candidate may be from its focus along the axis. */
    double depthUncertaintyUm() {
        return planeStepUm / 4;
    }

    private ComplexMatrix tapered(double sampleUm, double zUm, double[] slmUm) {
        ComplexMatrix wave = lens.propagator(new double[] {sampleUm}, zUm, slmUm);
        for (int i = 0; i < side; i++) {
            wave.re[0][i] *= taper[i];
            wave.im[0][i] *= taper[i];
        }
        return wave;
    }

    /** Through the taper, where a perfect focus of unit amplitude on every pixel is 1. */
    private ComplexMatrix fieldAt(SamplePoint at) {
        ComplexMatrix value = tapered(at.yUm(), at.zUm(), yUm)
                .times(rest)
                .times(tapered(at.xUm(), at.zUm(), xUm).transposed());
        float gain = (float) Math.pow(Math.sin(Math.PI / (2 * side)), 2);
        value.re[0][0] *= gain;
        value.im[0][0] *= gain;
        return value;
    }

    private void takeOut(SamplePoint focus) {
        ComplexMatrix value = fieldAt(focus);
        ComplexMatrix across = lens.propagator(new double[] {-focus.xUm()}, -focus.zUm(), xUm);
        ComplexMatrix down = value.times(lens.propagator(new double[] {-focus.yUm()}, -focus.zUm(), yUm));
        for (int row = 0; row < side; row++) {
            ComplexMatrix.addScaled(
                    -down.re[0][row], -down.im[0][row], across.re[0], across.im[0], rest.re[row], rest.im[row]);
        }
    }

    /** The brightest first. */
    List<SamplePoint> candidates(int most, Predicate<SamplePoint> ignored) {
        float[][] planes =
                Arrays.stream(depthsUm).parallel().mapToObj(this::intensity).toArray(float[][]::new);
        var best = new PriorityQueue<Candidate>(Comparator.comparingDouble(Candidate::intensity));
        for (int plane = 1; plane < planes.length - 1; plane++) {
            for (int i = 0; i < side * side; i++) {
                if ((best.size() < most || planes[plane][i] > best.element().intensity())
                        && isPeak(planes, plane, i)
                        && !ignored.test(place(plane, i))) {
                    best.add(new Candidate(place(plane, i), planes[plane][i]));
                    if (best.size() > most) {
                        best.remove();
                    }
                }
            }
        }
        return best.stream()
                .sorted(Comparator.comparingDouble(Candidate::intensity).reversed())
                .parallel()
                .map(this::refined)
                .toList();
    }

    private boolean isPeak(float[][] planes, int plane, int index) {
        for (int way = 0; way < 27; way++) {
            int column = (index + way % 3 - 1) & (side - 1);
            int row = (index / side + way / 3 % 3 - 1) & (side - 1);
            if (planes[plane + way / 9 - 1][row * side + column] > planes[plane][index]) {
                return false;
            }
        }
        return planes[plane][index] > 0;
    }

    private float[] intensity(double zUm) {
        ComplexMatrix across = tapered(0, zUm, xUm);
        ComplexMatrix down = tapered(0, zUm, yUm);
        var fft = new FloatFFT_1D(side);
        float[][] columns = new float[side][2 * side];
        float[] line = new float[2 * side];
        for (int row = 0; row < side; row++) {
            for (int i = 0; i < side; i++) {
                line[2 * i] = rest.re[row][i] * across.re[0][i] - rest.im[row][i] * across.im[0][i];
                line[2 * i + 1] = rest.re[row][i] * across.im[0][i] + rest.im[row][i] * across.re[0][i];
            }
            fft.complexForward(line);
            float cos = down.re[0][row];
            float sin = down.im[0][row];
            for (int i = 0; i < side; i++) {
                columns[i][2 * row] = line[2 * i] * cos - line[2 * i + 1] * sin;
                columns[i][2 * row + 1] = line[2 * i] * sin + line[2 * i + 1] * cos;
            }
        }
        float[] intensity = new float[side * side];
        for (int i = 0; i < side; i++) {
            float[] column = columns[i];
            fft.complexForward(column);
            for (int j = 0; j < side; j++) {
                intensity[j * side + i] = column[2 * j] * column[2 * j] + column[2 * j + 1] * column[2 * j + 1];
            }
        }
        return intensity;
    }

    private SamplePoint place(int plane, int index) {
        IntToDoubleFunction um = bin -> periodUm * Math.IEEEremainder(bin / (double) side, 1);
        return new SamplePoint(um.applyAsDouble(index % side), um.applyAsDouble(index / side), depthsUm[plane]);
    }

    private SamplePoint refined(Candidate candidate) {
        double[] at = {
            candidate.at().xUm(), candidate.at().yUm(), candidate.at().zUm()
        };
        FocusFinder.ascend(
                xyz -> fieldAt(new SamplePoint(xyz[0], xyz[1], xyz[2])).squared(0, 0),
                at,
                periodUm / side / 3,
                planeStepUm / 3,
                3);
        return new SamplePoint(at[0], at[1], at[2]);
    }
}
