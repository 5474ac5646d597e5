package org.holostim.controller.hologram.tornado;

import static org.holostim.controller.hologram.tornado.Eight.all;

import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.vectors.Float8;

/**
 * Trigonometry in turns, as polynomials. A device's own fast sine has no stated accuracy, and these cost a dozen
 * multiply-adds and no branch. Each is a least-squares fit at Chebyshev nodes.
 */
final class Turns {
    /** A float this large has no fraction, so adding it rounds. A compiler that may reorder sums would undo that. */
    private static final float ROUNDER = 0x1.8p23f;

    private Turns() {}

    /** A wave's phase along one axis, within half a turn of 0. */
    static Float8 phase(float tilt, float curvature, Float8 offsetsPx) {
        return fraction(Float8.mult(offsetsPx, Float8.add(Float8.mult(all(curvature), offsetsPx), all(tilt))));
    }

    /** Takes off whole turns, and leaves at most half a turn either way. */
    static Float8 fraction(Float8 turns) {
        return Float8.sub(turns, Float8.sub(Float8.add(turns, all(ROUNDER)), all(ROUNDER)));
    }

    /** Within 6e-6, for half a turn either way. */
    static Float8 sin(Float8 turns) {
        Float8 t = Float8.mult(turns, turns);
        return Float8.mult(
                turns, term(6.283054f, t, term(-41.331123f, t, term(81.3655f, t, term(-74.47098f, t, all(32.7689f))))));
    }

    /** Within 1e-6, for half a turn either way. */
    static Float8 cos(Float8 turns) {
        Float8 t = Float8.mult(turns, turns);
        return term(
                0.9999992f,
                t,
                term(-19.73898f, t, term(64.92866f, t, term(-85.27162f, t, term(58.790493f, t, all(-21.071106f))))));
    }

    private static Float8 term(float coefficient, Float8 t, Float8 higher) {
        return Float8.add(Float8.mult(t, higher), all(coefficient));
    }

    /** Turns one complex number in place. A compiler drops the seven parts of the vectors that are not used. */
    static void turn(float[] z, float turns) {
        Float8 within = fraction(all(turns));
        Butterfly.multiply(z, 0, cos(within).getS0(), sin(within).getS0());
    }

    /** The phase in 256ths of a turn, rounded, from −128 to 128. It is within 0.001 of a level before rounding. */
    static float greyLevel(float re, float im) {
        float across = TornadoMath.abs(re);
        float up = TornadoMath.abs(im);
        // The angle from the diagonal, whose tangent lies within ±1 over the whole quadrant.
        float tangent = (up - across) / (up + across);
        float t = tangent * tangent;
        float fromDiagonal =
                tangent * (40.73761f + t * (-13.449686f + t * (7.3110633f + t * (-3.4305542f + t * 0.83196753f))));
        return TornadoMath.floor(sign(im) * (64 + sign(re) * (fromDiagonal - 32)) + 0.5f);
    }

    /** 1 at 0, and without a branch. */
    private static float sign(float value) {
        return TornadoMath.max(-1f, TornadoMath.min(1f, 1e30f * value + 1));
    }
}
