package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.Layout.*;

import jdk.incubator.vector.FloatVector;

/** The cosine of many phases at once, to 10⁻⁶. A sine is the cosine of a quarter turn less. */
final class Cosine {
    static final float QUARTER_TURN = 0.25f;

    private Cosine() {}

    /** Replaces phases in turns by their cosines. The range must be whole vectors. */
    static void ofTurns(float[] values, int from, int to) {
        // A least-squares fit of sin 2πu for |u| ≤ 1/4, at Chebyshev nodes.
        var c1 = FloatVector.broadcast(FLOATS, 6.283164f);
        var c3 = FloatVector.broadcast(FLOATS, -41.33713f);
        var c5 = FloatVector.broadcast(FLOATS, 81.340385f);
        var c7 = FloatVector.broadcast(FLOATS, -70.98993f);
        var quarter = FloatVector.broadcast(FLOATS, QUARTER_TURN);
        var rounder = FloatVector.broadcast(FLOATS, ROUNDER);
        for (int i = from; i < to; i += LANES) {
            var turns = FloatVector.fromArray(FLOATS, values, i);
            var u = quarter.sub(turns.sub(turns.add(rounder).sub(rounder)).abs());
            var square = u.mul(u);
            c7.fma(square, c5).fma(square, c3).fma(square, c1).mul(u).intoArray(values, i);
        }
    }
}
