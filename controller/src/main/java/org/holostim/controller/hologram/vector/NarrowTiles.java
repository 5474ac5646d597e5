package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.Layout.*;

import jdk.incubator.vector.FloatVector;

/** Two lines by two vectors, a and b: eight of sixteen registers hold the tile, and the rest its operands. */
final class NarrowTiles implements Tiles {
    @Override
    public void superpose(float[] terms, int[] lineOf, int from, int to, float[] waves, float[] tile, int quadAt) {
        for (int lane = 0; lane < WIDTH; lane += 2 * LANES) {
            superposePair(terms, lineOf, from, to, waves, tile, quadAt + lane, 0, lane);
            superposePair(terms, lineOf, from, to, waves, tile, quadAt + 2 * LINE + lane, 2, lane);
        }
    }

    private static void superposePair(
            float[] terms,
            int[] lineOf,
            int from,
            int to,
            float[] waves,
            float[] tile,
            int pairAt,
            int place,
            int lane) {
        var re0a = FloatVector.zero(FLOATS);
        var re0b = FloatVector.zero(FLOATS);
        var im0a = FloatVector.zero(FLOATS);
        var im0b = FloatVector.zero(FLOATS);
        var re1a = FloatVector.zero(FLOATS);
        var re1b = FloatVector.zero(FLOATS);
        var im1a = FloatVector.zero(FLOATS);
        var im1b = FloatVector.zero(FLOATS);
        for (int entry = from; entry < to; entry++) {
            int at = lineOf[entry] + lane;
            int term = entry * TERM + place;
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
        }
        re0a.intoArray(tile, pairAt);
        re0b.intoArray(tile, pairAt + LANES);
        im0a.intoArray(tile, pairAt + WIDTH);
        im0b.intoArray(tile, pairAt + WIDTH + LANES);
        re1a.intoArray(tile, pairAt + LINE);
        re1b.intoArray(tile, pairAt + LINE + LANES);
        im1a.intoArray(tile, pairAt + LINE + WIDTH);
        im1b.intoArray(tile, pairAt + LINE + WIDTH + LANES);
    }

    @Override
    public void project(float[] terms, int[] lineOf, int from, int to, float[] tile, int quadAt, float[] sums) {
        for (int lane = 0; lane < WIDTH; lane += 2 * LANES) {
            projectPair(terms, lineOf, from, to, tile, quadAt + lane, sums, 0, lane);
            projectPair(terms, lineOf, from, to, tile, quadAt + 2 * LINE + lane, sums, 2, lane);
        }
    }

    private static void projectPair(
            float[] terms,
            int[] lineOf,
            int from,
            int to,
            float[] tile,
            int pairAt,
            float[] sums,
            int place,
            int lane) {
        var re0a = FloatVector.fromArray(FLOATS, tile, pairAt);
        var re0b = FloatVector.fromArray(FLOATS, tile, pairAt + LANES);
        var im0a = FloatVector.fromArray(FLOATS, tile, pairAt + WIDTH);
        var im0b = FloatVector.fromArray(FLOATS, tile, pairAt + WIDTH + LANES);
        var re1a = FloatVector.fromArray(FLOATS, tile, pairAt + LINE);
        var re1b = FloatVector.fromArray(FLOATS, tile, pairAt + LINE + LANES);
        var im1a = FloatVector.fromArray(FLOATS, tile, pairAt + LINE + WIDTH);
        var im1b = FloatVector.fromArray(FLOATS, tile, pairAt + LINE + WIDTH + LANES);
        for (int entry = from; entry < to; entry++) {
            int at = lineOf[entry] + lane;
            int term = entry * TERM + place;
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
            sumReA.intoArray(sums, at);
            sumReB.intoArray(sums, at + LANES);
            sumImA.intoArray(sums, at + WIDTH);
            sumImB.intoArray(sums, at + WIDTH + LANES);
        }
    }
}
