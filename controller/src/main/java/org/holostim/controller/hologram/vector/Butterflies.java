package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.LaneFft.ELEMENT;
import static org.holostim.controller.hologram.vector.Layout.FLOATS;
import static org.holostim.controller.hologram.vector.Layout.START;

import jdk.incubator.vector.FloatVector;

/**
 * The passes of {@link LaneFft}, from x to y. Each is written out in full, because a vector that is passed to a helper is
 * allocated whenever the compiler does not inline it.
 */
final class Butterflies {
    private static final float SIN_THIRD = (float) StrictMath.sin(Math.TAU / 3);
    private static final float COS_FIFTH = (float) StrictMath.cos(Math.TAU / 5);
    private static final float SIN_FIFTH = (float) StrictMath.sin(Math.TAU / 5);
    private static final float COS_TWO_FIFTHS = (float) StrictMath.cos(2 * Math.TAU / 5);
    private static final float SIN_TWO_FIFTHS = (float) StrictMath.sin(2 * Math.TAU / 5);

    private Butterflies() {}

    static void two(LaneFft.Pass pass, float[] x, float[] y, int re, int im) {
        int gap = pass.count() * ELEMENT;
        int stride = pass.stride();
        float[] w = pass.twiddles();
        for (int t = 0; t < pass.count(); t++) {
            int in = START + t * ELEMENT;
            int out = pass.firsts()[t];
            int k = 2 * t;
            var aRe = FloatVector.fromArray(FLOATS, x, in + re);
            var aIm = FloatVector.fromArray(FLOATS, x, in + im);
            var bRe = FloatVector.fromArray(FLOATS, x, in + gap + re);
            var bIm = FloatVector.fromArray(FLOATS, x, in + gap + im);
            aRe.add(bRe).intoArray(y, out + re);
            aIm.add(bIm).intoArray(y, out + im);
            var re1 = aRe.sub(bRe);
            var im1 = aIm.sub(bIm);
            re1.mul(w[k]).sub(im1.mul(w[k + 1])).intoArray(y, out + stride + re);
            re1.mul(w[k + 1]).add(im1.mul(w[k])).intoArray(y, out + stride + im);
        }
    }

    static void three(LaneFft.Pass pass, float[] x, float[] y, int re, int im) {
        int gap = pass.count() * ELEMENT;
        int stride = pass.stride();
        float[] w = pass.twiddles();
        for (int t = 0; t < pass.count(); t++) {
            int in = START + t * ELEMENT;
            int out = pass.firsts()[t];
            int k = 4 * t;
            var aRe = FloatVector.fromArray(FLOATS, x, in + re);
            var aIm = FloatVector.fromArray(FLOATS, x, in + im);
            var bRe = FloatVector.fromArray(FLOATS, x, in + gap + re);
            var bIm = FloatVector.fromArray(FLOATS, x, in + gap + im);
            var cRe = FloatVector.fromArray(FLOATS, x, in + 2 * gap + re);
            var cIm = FloatVector.fromArray(FLOATS, x, in + 2 * gap + im);
            var sumRe = bRe.add(cRe);
            var sumIm = bIm.add(cIm);
            var evenRe = aRe.sub(sumRe.mul(0.5f));
            var evenIm = aIm.sub(sumIm.mul(0.5f));
            var oddRe = bRe.sub(cRe).mul(SIN_THIRD);
            var oddIm = bIm.sub(cIm).mul(SIN_THIRD);
            aRe.add(sumRe).intoArray(y, out + re);
            aIm.add(sumIm).intoArray(y, out + im);
            var re1 = evenRe.add(oddIm);
            var im1 = evenIm.sub(oddRe);
            re1.mul(w[k]).sub(im1.mul(w[k + 1])).intoArray(y, out + stride + re);
            re1.mul(w[k + 1]).add(im1.mul(w[k])).intoArray(y, out + stride + im);
            var re2 = evenRe.sub(oddIm);
            var im2 = evenIm.add(oddRe);
            re2.mul(w[k + 2]).sub(im2.mul(w[k + 3])).intoArray(y, out + 2 * stride + re);
            re2.mul(w[k + 3]).add(im2.mul(w[k + 2])).intoArray(y, out + 2 * stride + im);
        }
    }

    static void four(LaneFft.Pass pass, float[] x, float[] y, int re, int im) {
        int gap = pass.count() * ELEMENT;
        int stride = pass.stride();
        float[] w = pass.twiddles();
        for (int t = 0; t < pass.count(); t++) {
            int in = START + t * ELEMENT;
            int out = pass.firsts()[t];
            int k = 6 * t;
            var aRe = FloatVector.fromArray(FLOATS, x, in + re);
            var aIm = FloatVector.fromArray(FLOATS, x, in + im);
            var bRe = FloatVector.fromArray(FLOATS, x, in + gap + re);
            var bIm = FloatVector.fromArray(FLOATS, x, in + gap + im);
            var cRe = FloatVector.fromArray(FLOATS, x, in + 2 * gap + re);
            var cIm = FloatVector.fromArray(FLOATS, x, in + 2 * gap + im);
            var dRe = FloatVector.fromArray(FLOATS, x, in + 3 * gap + re);
            var dIm = FloatVector.fromArray(FLOATS, x, in + 3 * gap + im);
            var acRe = aRe.add(cRe);
            var acIm = aIm.add(cIm);
            var bdRe = bRe.add(dRe);
            var bdIm = bIm.add(dIm);
            var evenRe = aRe.sub(cRe);
            var evenIm = aIm.sub(cIm);
            var oddRe = bRe.sub(dRe);
            var oddIm = bIm.sub(dIm);
            acRe.add(bdRe).intoArray(y, out + re);
            acIm.add(bdIm).intoArray(y, out + im);
            var re2 = acRe.sub(bdRe);
            var im2 = acIm.sub(bdIm);
            re2.mul(w[k + 2]).sub(im2.mul(w[k + 3])).intoArray(y, out + 2 * stride + re);
            re2.mul(w[k + 3]).add(im2.mul(w[k + 2])).intoArray(y, out + 2 * stride + im);
            var re1 = evenRe.add(oddIm);
            var im1 = evenIm.sub(oddRe);
            re1.mul(w[k]).sub(im1.mul(w[k + 1])).intoArray(y, out + stride + re);
            re1.mul(w[k + 1]).add(im1.mul(w[k])).intoArray(y, out + stride + im);
            var re3 = evenRe.sub(oddIm);
            var im3 = evenIm.add(oddRe);
            re3.mul(w[k + 4]).sub(im3.mul(w[k + 5])).intoArray(y, out + 3 * stride + re);
            re3.mul(w[k + 5]).add(im3.mul(w[k + 4])).intoArray(y, out + 3 * stride + im);
        }
    }

    static void five(LaneFft.Pass pass, float[] x, float[] y, int re, int im) {
        int gap = pass.count() * ELEMENT;
        int stride = pass.stride();
        float[] w = pass.twiddles();
        for (int t = 0; t < pass.count(); t++) {
            int in = START + t * ELEMENT;
            int out = pass.firsts()[t];
            int k = 8 * t;
            var aRe = FloatVector.fromArray(FLOATS, x, in + re);
            var aIm = FloatVector.fromArray(FLOATS, x, in + im);
            var bRe = FloatVector.fromArray(FLOATS, x, in + gap + re);
            var bIm = FloatVector.fromArray(FLOATS, x, in + gap + im);
            var cRe = FloatVector.fromArray(FLOATS, x, in + 2 * gap + re);
            var cIm = FloatVector.fromArray(FLOATS, x, in + 2 * gap + im);
            var dRe = FloatVector.fromArray(FLOATS, x, in + 3 * gap + re);
            var dIm = FloatVector.fromArray(FLOATS, x, in + 3 * gap + im);
            var eRe = FloatVector.fromArray(FLOATS, x, in + 4 * gap + re);
            var eIm = FloatVector.fromArray(FLOATS, x, in + 4 * gap + im);
            var beRe = bRe.add(eRe);
            var beIm = bIm.add(eIm);
            var cdRe = cRe.add(dRe);
            var cdIm = cIm.add(dIm);
            var bLessERe = bRe.sub(eRe);
            var bLessEIm = bIm.sub(eIm);
            var cLessDRe = cRe.sub(dRe);
            var cLessDIm = cIm.sub(dIm);
            aRe.add(beRe).add(cdRe).intoArray(y, out + re);
            aIm.add(beIm).add(cdIm).intoArray(y, out + im);
            var even1Re = aRe.add(beRe.mul(COS_FIFTH)).add(cdRe.mul(COS_TWO_FIFTHS));
            var even1Im = aIm.add(beIm.mul(COS_FIFTH)).add(cdIm.mul(COS_TWO_FIFTHS));
            var odd1Re = bLessERe.mul(SIN_FIFTH).add(cLessDRe.mul(SIN_TWO_FIFTHS));
            var odd1Im = bLessEIm.mul(SIN_FIFTH).add(cLessDIm.mul(SIN_TWO_FIFTHS));
            var re1 = even1Re.add(odd1Im);
            var im1 = even1Im.sub(odd1Re);
            re1.mul(w[k]).sub(im1.mul(w[k + 1])).intoArray(y, out + stride + re);
            re1.mul(w[k + 1]).add(im1.mul(w[k])).intoArray(y, out + stride + im);
            var re4 = even1Re.sub(odd1Im);
            var im4 = even1Im.add(odd1Re);
            re4.mul(w[k + 6]).sub(im4.mul(w[k + 7])).intoArray(y, out + 4 * stride + re);
            re4.mul(w[k + 7]).add(im4.mul(w[k + 6])).intoArray(y, out + 4 * stride + im);
            var even2Re = aRe.add(beRe.mul(COS_TWO_FIFTHS)).add(cdRe.mul(COS_FIFTH));
            var even2Im = aIm.add(beIm.mul(COS_TWO_FIFTHS)).add(cdIm.mul(COS_FIFTH));
            var odd2Re = bLessERe.mul(SIN_TWO_FIFTHS).sub(cLessDRe.mul(SIN_FIFTH));
            var odd2Im = bLessEIm.mul(SIN_TWO_FIFTHS).sub(cLessDIm.mul(SIN_FIFTH));
            var re2 = even2Re.add(odd2Im);
            var im2 = even2Im.sub(odd2Re);
            re2.mul(w[k + 2]).sub(im2.mul(w[k + 3])).intoArray(y, out + 2 * stride + re);
            re2.mul(w[k + 3]).add(im2.mul(w[k + 2])).intoArray(y, out + 2 * stride + im);
            var re3 = even2Re.sub(odd2Im);
            var im3 = even2Im.add(odd2Re);
            re3.mul(w[k + 4]).sub(im3.mul(w[k + 5])).intoArray(y, out + 3 * stride + re);
            re3.mul(w[k + 5]).add(im3.mul(w[k + 4])).intoArray(y, out + 3 * stride + im);
        }
    }

    /** Any odd radix, as plain sums over the pairs of inputs that lie opposite each other. It spoils x. */
    static void odd(LaneFft.Pass pass, float[] x, float[] y, int re, int im) {
        int radix = pass.radix();
        int gap = pass.count() * ELEMENT;
        for (int t = 0; t < pass.count(); t++) {
            int in = START + t * ELEMENT;
            fold(x, in + re, gap, radix, y, pass.firsts()[t] + re);
            fold(x, in + im, gap, radix, y, pass.firsts()[t] + im);
            for (int k = 1; k <= radix / 2; k++) {
                opposites(pass, t, k, x, y, re, im);
            }
        }
    }

    /** Makes each pair its sum and its difference, and writes the total, which is the first result. */
    private static void fold(float[] x, int in, int gap, int radix, float[] y, int out) {
        var total = FloatVector.fromArray(FLOATS, x, in);
        for (int j = 1; j <= radix / 2; j++) {
            var a = FloatVector.fromArray(FLOATS, x, in + j * gap);
            var b = FloatVector.fromArray(FLOATS, x, in + (radix - j) * gap);
            a.add(b).intoArray(x, in + j * gap);
            a.sub(b).intoArray(x, in + (radix - j) * gap);
            total = total.add(a.add(b));
        }
        total.intoArray(y, out);
    }

    /** Results k and radix − k. */
    private static void opposites(LaneFft.Pass pass, int t, int k, float[] x, float[] y, int re, int im) {
        int radix = pass.radix();
        int gap = pass.count() * ELEMENT;
        int in = START + t * ELEMENT;
        var evenRe = FloatVector.fromArray(FLOATS, x, in + re);
        var evenIm = FloatVector.fromArray(FLOATS, x, in + im);
        var oddRe = FloatVector.zero(FLOATS);
        var oddIm = FloatVector.zero(FLOATS);
        for (int j = 1, root = k; j <= radix / 2; j++, root += root + k < radix ? k : k - radix) {
            var cos = FloatVector.broadcast(FLOATS, pass.roots()[2 * root]);
            var sin = FloatVector.broadcast(FLOATS, pass.roots()[2 * root + 1]);
            evenRe = cos.fma(FloatVector.fromArray(FLOATS, x, in + j * gap + re), evenRe);
            evenIm = cos.fma(FloatVector.fromArray(FLOATS, x, in + j * gap + im), evenIm);
            oddRe = sin.fma(FloatVector.fromArray(FLOATS, x, in + (radix - j) * gap + re), oddRe);
            oddIm = sin.fma(FloatVector.fromArray(FLOATS, x, in + (radix - j) * gap + im), oddIm);
        }
        float[] w = pass.twiddles();
        for (int sign = 1; sign >= -1; sign -= 2) {
            int result = sign > 0 ? k : radix - k;
            int at = 2 * (t * (radix - 1) + result - 1);
            int out = pass.firsts()[t] + result * pass.stride();
            var sumRe = evenRe.add(oddIm.mul((float) sign));
            var sumIm = evenIm.sub(oddRe.mul((float) sign));
            sumRe.mul(w[at]).sub(sumIm.mul(w[at + 1])).intoArray(y, out + re);
            sumRe.mul(w[at + 1]).add(sumIm.mul(w[at])).intoArray(y, out + im);
        }
    }
}
