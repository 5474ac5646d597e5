package org.holostim.controller.hologram.tornado;

import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/** The small transforms of {@link Lines}, in place on pairs of real and imaginary part. */
final class Butterfly {
    /** A larger prime factor is summed term by term. */
    static final int MOST_RADIX = 5;

    private static final float SIN_THIRD = 0.8660254f;
    private static final float COS_FIFTH = 0.309017f;
    private static final float SIN_FIFTH = 0.95105654f;
    private static final float COS_TWO_FIFTHS = -0.809017f;
    private static final float SIN_TWO_FIFTHS = 0.58778524f;

    private Butterfly() {}

    /**
     * Turns a forward pass's results by their roots, and a backward one's inputs.
     *
     * @param roots where the table of roots begins
     * @param step how far apart this butterfly's roots lie in that table
     */
    static void run(float[] z, int radix, FloatArray store, int roots, int step, int backwards) {
        if (backwards > 0) {
            turn(z, radix, store, roots, step);
        }
        if (radix == 2) {
            two(z);
        }
        if (radix == 3) {
            three(z);
        }
        if (radix == 4) {
            four(z);
        }
        if (radix == 5) {
            five(z);
        }
        if (backwards == 0) {
            turn(z, radix, store, roots, step);
        }
    }

    private static void turn(float[] z, int radix, FloatArray store, int roots, int step) {
        for (int k = 1; k < MOST_RADIX; k++) {
            if (k < radix) {
                multiply(z, 2 * k, store.get(roots + 2 * k * step), store.get(roots + 2 * k * step + 1));
            }
        }
    }

    static void multiply(float[] z, int at, float re, float im) {
        float product = z[at] * re - z[at + 1] * im;
        z[at + 1] = z[at] * im + z[at + 1] * re;
        z[at] = product;
    }

    private static void two(float[] z) {
        pair(z, 0, 1, z[0], z[1], -z[3], z[2]);
    }

    private static void three(float[] z) {
        float re = z[2] + z[4];
        float im = z[3] + z[5];
        pair(z, 1, 2, z[0] - re / 2, z[1] - im / 2, SIN_THIRD * (z[2] - z[4]), SIN_THIRD * (z[3] - z[5]));
        z[0] += re;
        z[1] += im;
    }

    private static void four(float[] z) {
        float evenRe = z[0] + z[4];
        float evenIm = z[1] + z[5];
        float oddRe = z[2] + z[6];
        float oddIm = z[3] + z[7];
        pair(z, 1, 3, z[0] - z[4], z[1] - z[5], z[2] - z[6], z[3] - z[7]);
        pair(z, 0, 2, evenRe, evenIm, -oddIm, oddRe);
    }

    private static void five(float[] z) {
        float outerRe = z[2] + z[8];
        float outerIm = z[3] + z[9];
        float innerRe = z[4] + z[6];
        float innerIm = z[5] + z[7];
        float outerStepRe = z[2] - z[8];
        float outerStepIm = z[3] - z[9];
        float innerStepRe = z[4] - z[6];
        float innerStepIm = z[5] - z[7];
        pair(
                z,
                1,
                4,
                z[0] + COS_FIFTH * outerRe + COS_TWO_FIFTHS * innerRe,
                z[1] + COS_FIFTH * outerIm + COS_TWO_FIFTHS * innerIm,
                SIN_FIFTH * outerStepRe + SIN_TWO_FIFTHS * innerStepRe,
                SIN_FIFTH * outerStepIm + SIN_TWO_FIFTHS * innerStepIm);
        pair(
                z,
                2,
                3,
                z[0] + COS_TWO_FIFTHS * outerRe + COS_FIFTH * innerRe,
                z[1] + COS_TWO_FIFTHS * outerIm + COS_FIFTH * innerIm,
                SIN_TWO_FIFTHS * outerStepRe - SIN_FIFTH * innerStepRe,
                SIN_TWO_FIFTHS * outerStepIm - SIN_FIFTH * innerStepIm);
        z[0] += outerRe + innerRe;
        z[1] += outerIm + innerIm;
    }

    /** Sets one result to a − ib, and the other to a + ib. */
    private static void pair(float[] z, int one, int other, float aRe, float aIm, float bRe, float bIm) {
        z[2 * one] = aRe + bIm;
        z[2 * one + 1] = aIm - bRe;
        z[2 * other] = aRe - bIm;
        z[2 * other + 1] = aIm + bRe;
    }
}
