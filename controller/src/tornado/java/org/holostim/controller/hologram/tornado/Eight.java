package org.holostim.controller.hologram.tornado;

import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.vectors.Float8;

/** Eight floats at a time. On a GPU they are eight registers, and on a CPU one. */
final class Eight {
    static final int SIZE = 8;

    private Eight() {}

    static Float8 all(float value) {
        return new Float8(value, value, value, value, value, value, value, value);
    }

    static Float8 of(float[] values, int at) {
        return new Float8(
                values[at],
                values[at + 1],
                values[at + 2],
                values[at + 3],
                values[at + 4],
                values[at + 5],
                values[at + 6],
                values[at + 7]);
    }

    /** a · b + c, part by part, since TornadoVM fuses only a scalar multiply and add. */
    static Float8 fused(Float8 a, Float8 b, Float8 c) {
        return new Float8(
                a.getS0() * b.getS0() + c.getS0(),
                a.getS1() * b.getS1() + c.getS1(),
                a.getS2() * b.getS2() + c.getS2(),
                a.getS3() * b.getS3() + c.getS3(),
                a.getS4() * b.getS4() + c.getS4(),
                a.getS5() * b.getS5() + c.getS5(),
                a.getS6() * b.getS6() + c.getS6(),
                a.getS7() * b.getS7() + c.getS7());
    }

    /** a · b + c · d */
    static Float8 products(Float8 a, Float8 b, Float8 c, Float8 d) {
        return Float8.add(Float8.mult(a, b), Float8.mult(c, d));
    }

    /** Returns the square roots, with 0 for a negative number. */
    static Float8 root(Float8 a) {
        return new Float8(
                root(a.getS0()),
                root(a.getS1()),
                root(a.getS2()),
                root(a.getS3()),
                root(a.getS4()),
                root(a.getS5()),
                root(a.getS6()),
                root(a.getS7()));
    }

    private static float root(float a) {
        return TornadoMath.sqrt(TornadoMath.max(0f, a));
    }

    static float sum(Float8 a) {
        return ((a.getS0() + a.getS4()) + (a.getS2() + a.getS6()))
                + ((a.getS1() + a.getS5()) + (a.getS3() + a.getS7()));
    }

    /** Writes real parts and then imaginary ones. */
    static void spread(Float8 re, Float8 im, float[] into, int at) {
        spread(re, into, at);
        spread(im, into, at + SIZE);
    }

    private static void spread(Float8 values, float[] into, int at) {
        into[at] = values.getS0();
        into[at + 1] = values.getS1();
        into[at + 2] = values.getS2();
        into[at + 3] = values.getS3();
        into[at + 4] = values.getS4();
        into[at + 5] = values.getS5();
        into[at + 6] = values.getS6();
        into[at + 7] = values.getS7();
    }
}
