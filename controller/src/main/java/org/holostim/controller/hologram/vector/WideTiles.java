package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.Layout.*;

import jdk.incubator.vector.FloatVector;

/** Four lines by two vectors, a and b: sixteen of AVX-512's 32 registers hold the tile for a whole loop. */
final class WideTiles implements Tiles {
    @Override
    public void superpose(float[] terms, int[] lineOf, int from, int to, float[] waves, float[] tile, int quadAt) {
        var re0a = FloatVector.zero(FLOATS);
        var re0b = FloatVector.zero(FLOATS);
        var im0a = FloatVector.zero(FLOATS);
        var im0b = FloatVector.zero(FLOATS);
        var re1a = FloatVector.zero(FLOATS);
        var re1b = FloatVector.zero(FLOATS);
        var im1a = FloatVector.zero(FLOATS);
        var im1b = FloatVector.zero(FLOATS);
        var re2a = FloatVector.zero(FLOATS);
        var re2b = FloatVector.zero(FLOATS);
        var im2a = FloatVector.zero(FLOATS);
        var im2b = FloatVector.zero(FLOATS);
        var re3a = FloatVector.zero(FLOATS);
        var re3b = FloatVector.zero(FLOATS);
        var im3a = FloatVector.zero(FLOATS);
        var im3b = FloatVector.zero(FLOATS);
        for (int entry = from; entry < to; entry++) {
            int at = lineOf[entry];
            int term = entry * TERM;
            var waveReA = FloatVector.fromArray(FLOATS, waves, at);
            var waveReB = FloatVector.fromArray(FLOATS, waves, at + LANES);
            var waveImA = FloatVector.fromArray(FLOATS, waves, at + WIDTH);
            var waveImB = FloatVector.fromArray(FLOATS, waves, at + WIDTH + LANES);
            var re = FloatVector.broadcast(FLOATS, terms[term]);
            re0a = re.fma(waveReA, re0a);
            re0b = re.fma(waveReB, re0b);
            im0a = re.fma(waveImA, im0a);
            im0b = re.fma(waveImB, im0b);
            var im = FloatVector.broadcast(FLOATS, terms[term + 4]);
            re0a = im.neg().fma(waveImA, re0a);
            re0b = im.neg().fma(waveImB, re0b);
            im0a = im.fma(waveReA, im0a);
            im0b = im.fma(waveReB, im0b);
            re = FloatVector.broadcast(FLOATS, terms[term + 1]);
            re1a = re.fma(waveReA, re1a);
            re1b = re.fma(waveReB, re1b);
            im1a = re.fma(waveImA, im1a);
            im1b = re.fma(waveImB, im1b);
            im = FloatVector.broadcast(FLOATS, terms[term + 5]);
            re1a = im.neg().fma(waveImA, re1a);
            re1b = im.neg().fma(waveImB, re1b);
            im1a = im.fma(waveReA, im1a);
            im1b = im.fma(waveReB, im1b);
            re = FloatVector.broadcast(FLOATS, terms[term + 2]);
            re2a = re.fma(waveReA, re2a);
            re2b = re.fma(waveReB, re2b);
            im2a = re.fma(waveImA, im2a);
            im2b = re.fma(waveImB, im2b);
            im = FloatVector.broadcast(FLOATS, terms[term + 6]);
            re2a = im.neg().fma(waveImA, re2a);
            re2b = im.neg().fma(waveImB, re2b);
            im2a = im.fma(waveReA, im2a);
            im2b = im.fma(waveReB, im2b);
            re = FloatVector.broadcast(FLOATS, terms[term + 3]);
            re3a = re.fma(waveReA, re3a);
            re3b = re.fma(waveReB, re3b);
            im3a = re.fma(waveImA, im3a);
            im3b = re.fma(waveImB, im3b);
            im = FloatVector.broadcast(FLOATS, terms[term + 7]);
            re3a = im.neg().fma(waveImA, re3a);
            re3b = im.neg().fma(waveImB, re3b);
            im3a = im.fma(waveReA, im3a);
            im3b = im.fma(waveReB, im3b);
        }
        re0a.intoArray(tile, quadAt);
        re0b.intoArray(tile, quadAt + LANES);
        im0a.intoArray(tile, quadAt + WIDTH);
        im0b.intoArray(tile, quadAt + WIDTH + LANES);
        re1a.intoArray(tile, quadAt + LINE);
        re1b.intoArray(tile, quadAt + LINE + LANES);
        im1a.intoArray(tile, quadAt + LINE + WIDTH);
        im1b.intoArray(tile, quadAt + LINE + WIDTH + LANES);
        re2a.intoArray(tile, quadAt + 2 * LINE);
        re2b.intoArray(tile, quadAt + 2 * LINE + LANES);
        im2a.intoArray(tile, quadAt + 2 * LINE + WIDTH);
        im2b.intoArray(tile, quadAt + 2 * LINE + WIDTH + LANES);
        re3a.intoArray(tile, quadAt + 3 * LINE);
        re3b.intoArray(tile, quadAt + 3 * LINE + LANES);
        im3a.intoArray(tile, quadAt + 3 * LINE + WIDTH);
        im3b.intoArray(tile, quadAt + 3 * LINE + WIDTH + LANES);
    }

    @Override
    public void project(float[] terms, int[] lineOf, int from, int to, float[] tile, int quadAt, float[] sums) {
        var re0a = FloatVector.fromArray(FLOATS, tile, quadAt);
        var re0b = FloatVector.fromArray(FLOATS, tile, quadAt + LANES);
        var im0a = FloatVector.fromArray(FLOATS, tile, quadAt + WIDTH);
        var im0b = FloatVector.fromArray(FLOATS, tile, quadAt + WIDTH + LANES);
        var re1a = FloatVector.fromArray(FLOATS, tile, quadAt + LINE);
        var re1b = FloatVector.fromArray(FLOATS, tile, quadAt + LINE + LANES);
        var im1a = FloatVector.fromArray(FLOATS, tile, quadAt + LINE + WIDTH);
        var im1b = FloatVector.fromArray(FLOATS, tile, quadAt + LINE + WIDTH + LANES);
        var re2a = FloatVector.fromArray(FLOATS, tile, quadAt + 2 * LINE);
        var re2b = FloatVector.fromArray(FLOATS, tile, quadAt + 2 * LINE + LANES);
        var im2a = FloatVector.fromArray(FLOATS, tile, quadAt + 2 * LINE + WIDTH);
        var im2b = FloatVector.fromArray(FLOATS, tile, quadAt + 2 * LINE + WIDTH + LANES);
        var re3a = FloatVector.fromArray(FLOATS, tile, quadAt + 3 * LINE);
        var re3b = FloatVector.fromArray(FLOATS, tile, quadAt + 3 * LINE + LANES);
        var im3a = FloatVector.fromArray(FLOATS, tile, quadAt + 3 * LINE + WIDTH);
        var im3b = FloatVector.fromArray(FLOATS, tile, quadAt + 3 * LINE + WIDTH + LANES);
        for (int entry = from; entry < to; entry++) {
            int at = lineOf[entry];
            int term = entry * TERM;
            var sumReA = FloatVector.fromArray(FLOATS, sums, at);
            var sumReB = FloatVector.fromArray(FLOATS, sums, at + LANES);
            var sumImA = FloatVector.fromArray(FLOATS, sums, at + WIDTH);
            var sumImB = FloatVector.fromArray(FLOATS, sums, at + WIDTH + LANES);
            var re = FloatVector.broadcast(FLOATS, terms[term]);
            sumReA = re.fma(re0a, sumReA);
            sumReB = re.fma(re0b, sumReB);
            sumImA = re.fma(im0a, sumImA);
            sumImB = re.fma(im0b, sumImB);
            var im = FloatVector.broadcast(FLOATS, terms[term + 4]);
            sumReA = im.fma(im0a, sumReA);
            sumReB = im.fma(im0b, sumReB);
            sumImA = im.neg().fma(re0a, sumImA);
            sumImB = im.neg().fma(re0b, sumImB);
            re = FloatVector.broadcast(FLOATS, terms[term + 1]);
            sumReA = re.fma(re1a, sumReA);
            sumReB = re.fma(re1b, sumReB);
            sumImA = re.fma(im1a, sumImA);
            sumImB = re.fma(im1b, sumImB);
            im = FloatVector.broadcast(FLOATS, terms[term + 5]);
            sumReA = im.fma(im1a, sumReA);
            sumReB = im.fma(im1b, sumReB);
            sumImA = im.neg().fma(re1a, sumImA);
            sumImB = im.neg().fma(re1b, sumImB);
            re = FloatVector.broadcast(FLOATS, terms[term + 2]);
            sumReA = re.fma(re2a, sumReA);
            sumReB = re.fma(re2b, sumReB);
            sumImA = re.fma(im2a, sumImA);
            sumImB = re.fma(im2b, sumImB);
            im = FloatVector.broadcast(FLOATS, terms[term + 6]);
            sumReA = im.fma(im2a, sumReA);
            sumReB = im.fma(im2b, sumReB);
            sumImA = im.neg().fma(re2a, sumImA);
            sumImB = im.neg().fma(re2b, sumImB);
            re = FloatVector.broadcast(FLOATS, terms[term + 3]);
            sumReA = re.fma(re3a, sumReA);
            sumReB = re.fma(re3b, sumReB);
            sumImA = re.fma(im3a, sumImA);
            sumImB = re.fma(im3b, sumImB);
            im = FloatVector.broadcast(FLOATS, terms[term + 7]);
            sumReA = im.fma(im3a, sumReA);
            sumReB = im.fma(im3b, sumReB);
            sumImA = im.neg().fma(re3a, sumImA);
            sumImB = im.neg().fma(re3b, sumImB);
            sumReA.intoArray(sums, at);
            sumReB.intoArray(sums, at + LANES);
            sumImA.intoArray(sums, at + WIDTH);
            sumImB.intoArray(sums, at + WIDTH + LANES);
        }
    }
}
