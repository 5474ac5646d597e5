package org.holostim.controller.hologram.kernel;

/** One complex number for each target. */
public final class Phasors {
    private final double[] re;
    private final double[] im;

    public Phasors(int size) {
        re = new double[size];
        im = new double[size];
    }

    public int size() {
        return re.length;
    }

    public double re(int n) {
        return re[n];
    }

    public double im(int n) {
        return im[n];
    }

    public double squared(int n) {
        return re[n] * re[n] + im[n] * im[n];
    }

    public double abs(int n) {
        return Math.sqrt(squared(n));
    }

    public double angle(int n) {
        return StrictMath.atan2(im[n], re[n]);
    }

    public void set(int n, double real, double imaginary) {
        re[n] = real;
        im[n] = imaginary;
    }

    /** Uses StrictMath, whose bits do not depend on what the JIT has compiled, so a seed gives one frame. */
    public void setPolar(int n, double magnitude, double radians) {
        set(n, magnitude * StrictMath.cos(radians), magnitude * StrictMath.sin(radians));
    }

    /** The real part of the inner product. */
    public double dot(Phasors other) {
        double sum = 0;
        for (int n = 0; n < re.length; n++) {
            sum += re[n] * other.re[n] + im[n] * other.im[n];
        }
        return sum;
    }

    /** Returns this + factor · other, as new phasors. */
    public Phasors plus(double factor, Phasors other) {
        var sum = new Phasors(re.length);
        for (int n = 0; n < re.length; n++) {
            sum.set(n, re[n] + factor * other.re[n], im[n] + factor * other.im[n]);
        }
        return sum;
    }

    public Phasors times(double factor) {
        return new Phasors(re.length).plus(factor, this);
    }

    /** Returns a copy whose squares sum to 1. */
    public Phasors normalised() {
        return times(1 / Math.sqrt(dot(this)));
    }
}
