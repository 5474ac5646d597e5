package org.holostim.drivers.rig;

import java.util.ArrayList;
import java.util.List;

/**
 * From a place in the microscope's image to what an engine must be asked for to light it. Each list has the factors of
 * {@link #terms}: four for an affine map, or ten for a quadratic one.
 */
public record FieldMap(List<Double> x, List<Double> y, List<Double> z) {
    public static final int AFFINE_TERMS = 4;
    public static final int QUADRATIC_TERMS = 10;
    public static final FieldMap IDENTITY =
            new FieldMap(List.of(0.0, 1.0, 0.0, 0.0), List.of(0.0, 0.0, 1.0, 0.0), List.of(0.0, 0.0, 0.0, 1.0));

    private static final int MAX_ROUNDS = 50;

    public FieldMap {
        x = List.copyOf(x);
        y = List.copyOf(y);
        z = List.copyOf(z);
        if ((x.size() != AFFINE_TERMS && x.size() != QUADRATIC_TERMS) || y.size() != x.size() || z.size() != x.size()) {
            throw new IllegalArgumentException("x, y and z must each have 4 numbers, or each 10");
        }
        Ranges.require(
                "a map's lateral scale", Math.sqrt(Math.abs(x.get(1) * y.get(2) - x.get(2) * y.get(1))), 0.1, 10);
        Ranges.require("a map's axial scale", Math.abs(z.get(3)), 0.1, 10);
    }

    /** 1, x, y, z, x², y², z², xy, xz and yz, in µm. */
    public static double[] terms(SamplePoint at) {
        double x = at.xUm();
        double y = at.yUm();
        double z = at.zUm();
        return new double[] {1, x, y, z, x * x, y * y, z * z, x * y, x * z, y * z};
    }

    public SamplePoint sent(SamplePoint imaged) {
        if (equals(IDENTITY)) {
            return imaged;
        }
        double[] terms = terms(imaged);
        return new SamplePoint(sum(x, terms), sum(y, terms), sum(z, terms));
    }

    /** The inverse of {@link #sent}. It corrects a guess by the map's linear part, which is most of any real map. */
    public SamplePoint imaged(SamplePoint sent) {
        if (equals(IDENTITY)) {
            return sent;
        }
        var guess = new SamplePoint(0, 0, 0);
        for (int round = 0; round < MAX_ROUNDS; round++) {
            SamplePoint reached = sent(guess);
            if (reached.distanceUm(sent) < 1e-9) {
                break;
            }
            SamplePoint step = imagedStep(sent.xUm() - reached.xUm(), sent.yUm() - reached.yUm());
            guess = guess.plus(
                    step.xUm(),
                    step.yUm(),
                    (sent.zUm() - reached.zUm() - z.get(1) * step.xUm() - z.get(2) * step.yUm()) / z.get(3));
        }
        return guess;
    }

    private static double sum(List<Double> factors, double[] terms) {
        double sum = 0;
        for (int i = 0; i < factors.size(); i++) {
            sum += factors.get(i) * terms[i];
        }
        return sum;
    }

    /** What a sideways step from the centre of the image adds to what is sent. */
    public SamplePoint sentStep(double xUm, double yUm) {
        return sent(new SamplePoint(xUm, yUm, 0)).plus(-x.getFirst(), -y.getFirst(), -z.getFirst());
    }

    /** The inverse of {@link #sentStep}, for a short step. */
    public SamplePoint imagedStep(double xUm, double yUm) {
        return new SamplePoint(
                (y.get(2) * xUm - x.get(2) * yUm) / area(), (x.get(1) * yUm - y.get(1) * xUm) / area(), 0);
    }

    /** Returns how far the light moves in the image for a sideways step of any length in what is sent, from the centre. */
    public SamplePoint imagedShift(SamplePoint step) {
        return imaged(sent(new SamplePoint(0, 0, 0)).plus(step.xUm(), step.yUm(), 0));
    }

    /** Returns the map that holds once all of this engine's light is moved by so much in the image. */
    public FieldMap carried(SamplePoint by) {
        return new FieldMap(carried(x, by), carried(y, by), carried(z, by));
    }

    /** This is the same polynomial in the place less the shift. Its squares stay as they are. */
    private static List<Double> carried(List<Double> factors, SamplePoint by) {
        List<Double> moved = new ArrayList<>(factors);
        moved.set(0, sum(factors, terms(new SamplePoint(-by.xUm(), -by.yUm(), -by.zUm()))));
        if (factors.size() == QUADRATIC_TERMS) {
            moved.set(
                    1,
                    factors.get(1)
                            - 2 * factors.get(4) * by.xUm()
                            - factors.get(7) * by.yUm()
                            - factors.get(8) * by.zUm());
            moved.set(
                    2,
                    factors.get(2)
                            - 2 * factors.get(5) * by.yUm()
                            - factors.get(7) * by.xUm()
                            - factors.get(9) * by.zUm());
            moved.set(
                    3,
                    factors.get(3)
                            - 2 * factors.get(6) * by.zUm()
                            - factors.get(8) * by.xUm()
                            - factors.get(9) * by.yUm());
        }
        return moved;
    }

    /** For this engine, the step that moves the light as far as a step of another's does. */
    public SamplePoint stepLike(FieldMap other, SamplePoint others) {
        SamplePoint inImage = other.imagedStep(others.xUm(), others.yUm());
        SamplePoint own = sentStep(inImage.xUm(), inImage.yUm());
        return equals(other) ? others : new SamplePoint(own.xUm(), own.yUm(), others.zUm());
    }

    /** What a square of 1 µm² at the centre becomes. Negative if the map mirrors it. */
    public double area() {
        return x.get(1) * y.get(2) - x.get(2) * y.get(1);
    }
}
