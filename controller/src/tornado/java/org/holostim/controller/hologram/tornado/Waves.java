package org.holostim.controller.hologram.tornado;

import static org.holostim.controller.hologram.tornado.Eight.all;

import org.holostim.controller.hologram.tornado.Memory.State;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;
import uk.ac.manchester.tornado.api.types.vectors.Float8;

/**
 * A target's phase through the exact lens and with its own aberration, in turns, at eight pixels of a row or of a column.
 * The lens's values there come with their places, in one array.
 */
final class Waves {
    private Waves() {}

    /** This is {@link Pupil#lensPx2}. */
    static float lensPx2(FloatArray pupil, float x, float y) {
        float squared = x * x + y * y;
        return 2 * squared / (1 + TornadoMath.sqrt(TornadoMath.max(0f, 1 - pupil.get(Tiling.SINE_SQUARED) * squared)));
    }

    /** Returns what a tile's middle row and column leave out of the lens, at eight pixels of the column at x. */
    static Float8 rest(FloatArray pupil, float x, float lensAtX, float[] ysAndLens) {
        Float8 ys = Eight.of(ysAndLens, 0);
        Float8 squared = Eight.fused(ys, ys, all(x * x));
        Float8 cosine = Eight.root(Eight.fused(squared, all(-pupil.get(Tiling.SINE_SQUARED)), all(1)));
        Float8 lens = Float8.div(Float8.add(squared, squared), Float8.add(cosine, all(1)));
        return Float8.sub(Float8.sub(lens, all(lensAtX)), Eight.of(ysAndLens, Eight.SIZE));
    }

    /** Returns the whole phase at eight pixels of one column. */
    static Float8 atPixels(FloatArray state, int n, int degree, float perRadius, float[] ysAndLens, float x) {

        Float8 own = all(0);
        for (int ofV = degree; ofV >= 0; ofV--) {
            own = withWeight(own, ysAndLens, perRadius, weightOnLine(state, n, degree, 1, ofV, x * perRadius));
        }
        return phase(state, State.TILT_Y, n, ysAndLens, Float8.add(own, all(x * state.get(State.TILT_X + n))));
    }

    /**
     * Returns a weight in a target's aberration along a tile's middle row or column, where it is a polynomial in one
     * coordinate. The row and the column both have its value in the middle, so that is taken off the column's.
     *
     * @param entry twice the power, and 1 more for the column
     */
    static float weightInTile(FloatArray state, int n, int degree, int entry, float u, float v) {
        float inMiddle = 0;
        for (int power = entry == 1 ? degree : -1; power >= 0; power--) {
            inMiddle = inMiddle * v + weightOnLine(state, n, degree, 1, power, u);
        }
        int down = entry & 1;
        return weightOnLine(state, n, degree, down, entry >> 1, (float) down * u + (float) (1 - down) * v) - inMiddle;
    }

    /** Takes one step of Horner's rule, at the first eight places of an array. */
    static Float8 withWeight(Float8 higher, float[] placesPx, float perRadius, float weight) {
        return Eight.fused(higher, Float8.mult(Eight.of(placesPx, 0), all(perRadius)), all(weight));
    }

    /** Returns the weight of one power of v where u is fixed, if {@code down} is 1, or of u where v is, if it is 0. */
    private static float weightOnLine(FloatArray state, int n, int degree, int down, int power, float fixed) {
        float weight = 0;
        for (int whole = degree; whole >= power; whole--) {
            int ofV = down * power + (1 - down) * (whole - power);
            weight = weight * fixed
                    + state.get(State.POWERS + (((whole * (whole + 1)) >> 1) + ofV) * Memory.CAPACITY + n);
        }
        return weight;
    }

    /** Returns a phase within half a turn of 0, with the tilt along x or y that {@code tilts} points to. */
    static Float8 phase(FloatArray state, int tilts, int n, float[] placesAndLens, Float8 more) {
        return Turns.fraction(Float8.add(
                more,
                Eight.products(
                        all(state.get(tilts + n)),
                        Eight.of(placesAndLens, 0),
                        all(state.get(State.CURVATURE + n)),
                        Eight.of(placesAndLens, Eight.SIZE))));
    }

    /** Turns eight complex numbers in place, whose imaginary parts follow their real ones. */
    static void turn(float[] values, int at, Float8 turns) {
        Float8 fraction = Turns.fraction(turns);
        Float8 cos = Turns.cos(fraction);
        Float8 sin = Turns.sin(fraction);
        Float8 re = Eight.of(values, at);
        Float8 im = Eight.of(values, at + Eight.SIZE);
        Eight.spread(
                Float8.sub(Float8.mult(re, cos), Float8.mult(im, sin)), Eight.products(re, sin, im, cos), values, at);
    }
}
