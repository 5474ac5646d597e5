package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.Layout.*;

import jdk.incubator.vector.FloatVector;

/**
 * 64-point Fourier transforms down the lines of a tile, in place and unscaled. Every lane is its own transform, so
 * nothing is ever shuffled; a library's one-at-a-time transforms could not stay in the tile.
 */
final class Fft64 {
    static final int SIZE = 64;

    /** The second half holds the values between the two rounds of butterflies. */
    static final int LINES_NEEDED = 2 * SIZE;

    private static final int RADIX = 8;
    private static final int SECOND_ROUND = -1;
    private static final int STEP = RADIX * LINE;
    private static final float ROOT_HALF = (float) Math.sqrt(0.5);
    private static final float[] TWIDDLE_RE = new float[SIZE];
    private static final float[] TWIDDLE_IM = new float[SIZE];

    static {
        for (int i = 0; i < SIZE; i++) {
            double radians = -2 * Math.PI * ((i >> 3) * (i & 7)) / SIZE;
            TWIDDLE_RE[i] = (float) StrictMath.cos(radians);
            TWIDDLE_IM[i] = (float) StrictMath.sin(radians);
        }
    }

    private Fft64() {}

    /** The inverse transform: the forward one with real and imaginary parts exchanged. */
    static void binsToRows(float[] tile) {
        transform(tile, WIDTH, 0);
    }

    static void rowsToBins(float[] tile) {
        transform(tile, 0, WIDTH);
    }

    private static void transform(float[] tile, int re, int im) {
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            for (int group = 0; group < RADIX; group++) {
                int at = at(group) + lane;
                int between = at(SIZE + group * RADIX);
                butterfly(tile, at + re, at + im, between, between + WIDTH, group);
            }
            for (int group = 0; group < RADIX; group++) {
                int at = at(group) + lane;
                int between = at(SIZE + group);
                butterfly(tile, between, between + WIDTH, at + re, at + im, SECOND_ROUND);
            }
        }
    }

    /**
     * One forward 8-point transform of every eighth line. In the first round, output k is turned back by k · group / 64
     * and written to consecutive lines. Constant strides let the JIT fold the addresses.
     */
    private static void butterfly(float[] t, int re, int im, int toRe, int toIm, int group) {
        var r0 = FloatVector.fromArray(FLOATS, t, re);
        var r4 = FloatVector.fromArray(FLOATS, t, re + 4 * STEP);
        var sr0 = r0.add(r4);
        var dr0 = r0.sub(r4);
        var i0 = FloatVector.fromArray(FLOATS, t, im);
        var i4 = FloatVector.fromArray(FLOATS, t, im + 4 * STEP);
        var si0 = i0.add(i4);
        var di0 = i0.sub(i4);
        var r1 = FloatVector.fromArray(FLOATS, t, re + STEP);
        var r5 = FloatVector.fromArray(FLOATS, t, re + 5 * STEP);
        var sr1 = r1.add(r5);
        var dr1 = r1.sub(r5);
        var i1 = FloatVector.fromArray(FLOATS, t, im + STEP);
        var i5 = FloatVector.fromArray(FLOATS, t, im + 5 * STEP);
        var si1 = i1.add(i5);
        var di1 = i1.sub(i5);
        var r2 = FloatVector.fromArray(FLOATS, t, re + 2 * STEP);
        var r6 = FloatVector.fromArray(FLOATS, t, re + 6 * STEP);
        var sr2 = r2.add(r6);
        var dr2 = r2.sub(r6);
        var i2 = FloatVector.fromArray(FLOATS, t, im + 2 * STEP);
        var i6 = FloatVector.fromArray(FLOATS, t, im + 6 * STEP);
        var si2 = i2.add(i6);
        var di2 = i2.sub(i6);
        var r3 = FloatVector.fromArray(FLOATS, t, re + 3 * STEP);
        var r7 = FloatVector.fromArray(FLOATS, t, re + 7 * STEP);
        var sr3 = r3.add(r7);
        var dr3 = r3.sub(r7);
        var i3 = FloatVector.fromArray(FLOATS, t, im + 3 * STEP);
        var i7 = FloatVector.fromArray(FLOATS, t, im + 7 * STEP);
        var si3 = i3.add(i7);
        var di3 = i3.sub(i7);

        // Even outputs: a 4-point transform of the sums.
        var ar = sr0.add(sr2);
        var ai = si0.add(si2);
        var br = sr0.sub(sr2);
        var bi = si0.sub(si2);
        var cr = sr1.add(sr3);
        var ci = si1.add(si3);
        var er = sr1.sub(sr3);
        var ei = si1.sub(si3);
        r0 = ar.add(cr);
        i0 = ai.add(ci);
        r4 = ar.sub(cr);
        i4 = ai.sub(ci);
        r2 = br.add(ei);
        i2 = bi.sub(er);
        r6 = br.sub(ei);
        i6 = bi.add(er);

        // Odd outputs: the same of the differences, each turned back by eighths.
        var plus = FloatVector.broadcast(FLOATS, ROOT_HALF);
        var minus = FloatVector.broadcast(FLOATS, -ROOT_HALF);
        ar = dr0.add(di2);
        ai = di0.sub(dr2);
        br = dr0.sub(di2);
        bi = di0.add(dr2);
        var pr = dr1.add(di1);
        var pi = di1.sub(dr1);
        var qr = di3.sub(dr3);
        var qi = dr3.add(di3);
        cr = pr.add(qr);
        ci = pi.sub(qi);
        er = pr.sub(qr);
        ei = pi.add(qi);
        r1 = cr.fma(plus, ar);
        i1 = ci.fma(plus, ai);
        r5 = cr.fma(minus, ar);
        i5 = ci.fma(minus, ai);
        r3 = ei.fma(plus, br);
        i3 = er.fma(minus, bi);
        r7 = ei.fma(minus, br);
        i7 = er.fma(plus, bi);

        if (group == SECOND_ROUND) {
            r0.intoArray(t, toRe);
            i0.intoArray(t, toIm);
            r1.intoArray(t, toRe + STEP);
            i1.intoArray(t, toIm + STEP);
            r2.intoArray(t, toRe + 2 * STEP);
            i2.intoArray(t, toIm + 2 * STEP);
            r3.intoArray(t, toRe + 3 * STEP);
            i3.intoArray(t, toIm + 3 * STEP);
            r4.intoArray(t, toRe + 4 * STEP);
            i4.intoArray(t, toIm + 4 * STEP);
            r5.intoArray(t, toRe + 5 * STEP);
            i5.intoArray(t, toIm + 5 * STEP);
            r6.intoArray(t, toRe + 6 * STEP);
            i6.intoArray(t, toIm + 6 * STEP);
            r7.intoArray(t, toRe + 7 * STEP);
            i7.intoArray(t, toIm + 7 * STEP);
            return;
        }
        r0.intoArray(t, toRe);
        i0.intoArray(t, toIm);
        var cos = FloatVector.broadcast(FLOATS, TWIDDLE_RE[RADIX * group + 1]);
        var sin = FloatVector.broadcast(FLOATS, TWIDDLE_IM[RADIX * group + 1]);
        r1.mul(cos).sub(i1.mul(sin)).intoArray(t, toRe + LINE);
        r1.fma(sin, i1.mul(cos)).intoArray(t, toIm + LINE);
        cos = FloatVector.broadcast(FLOATS, TWIDDLE_RE[RADIX * group + 2]);
        sin = FloatVector.broadcast(FLOATS, TWIDDLE_IM[RADIX * group + 2]);
        r2.mul(cos).sub(i2.mul(sin)).intoArray(t, toRe + 2 * LINE);
        r2.fma(sin, i2.mul(cos)).intoArray(t, toIm + 2 * LINE);
        cos = FloatVector.broadcast(FLOATS, TWIDDLE_RE[RADIX * group + 3]);
        sin = FloatVector.broadcast(FLOATS, TWIDDLE_IM[RADIX * group + 3]);
        r3.mul(cos).sub(i3.mul(sin)).intoArray(t, toRe + 3 * LINE);
        r3.fma(sin, i3.mul(cos)).intoArray(t, toIm + 3 * LINE);
        cos = FloatVector.broadcast(FLOATS, TWIDDLE_RE[RADIX * group + 4]);
        sin = FloatVector.broadcast(FLOATS, TWIDDLE_IM[RADIX * group + 4]);
        r4.mul(cos).sub(i4.mul(sin)).intoArray(t, toRe + 4 * LINE);
        r4.fma(sin, i4.mul(cos)).intoArray(t, toIm + 4 * LINE);
        cos = FloatVector.broadcast(FLOATS, TWIDDLE_RE[RADIX * group + 5]);
        sin = FloatVector.broadcast(FLOATS, TWIDDLE_IM[RADIX * group + 5]);
        r5.mul(cos).sub(i5.mul(sin)).intoArray(t, toRe + 5 * LINE);
        r5.fma(sin, i5.mul(cos)).intoArray(t, toIm + 5 * LINE);
        cos = FloatVector.broadcast(FLOATS, TWIDDLE_RE[RADIX * group + 6]);
        sin = FloatVector.broadcast(FLOATS, TWIDDLE_IM[RADIX * group + 6]);
        r6.mul(cos).sub(i6.mul(sin)).intoArray(t, toRe + 6 * LINE);
        r6.fma(sin, i6.mul(cos)).intoArray(t, toIm + 6 * LINE);
        cos = FloatVector.broadcast(FLOATS, TWIDDLE_RE[RADIX * group + 7]);
        sin = FloatVector.broadcast(FLOATS, TWIDDLE_IM[RADIX * group + 7]);
        r7.mul(cos).sub(i7.mul(sin)).intoArray(t, toRe + 7 * LINE);
        r7.fma(sin, i7.mul(cos)).intoArray(t, toIm + 7 * LINE);
    }
}
