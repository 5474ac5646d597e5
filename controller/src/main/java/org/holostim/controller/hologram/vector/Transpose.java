package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.LaneFft.ELEMENT;
import static org.holostim.controller.hologram.vector.Layout.FLOATS;
import static org.holostim.controller.hologram.vector.Layout.LANES;
import static org.holostim.controller.hologram.vector.Layout.START;

import jdk.incubator.vector.FloatVector;

/** Transposes a square of as many elements as there are lanes. Each round riffles its two halves, like a pack of cards. */
final class Transpose {
    private static final int HALF = LANES / 2;
    private static final int QUARTER = LANES / 4;
    private static final float[] PICKS = picks();

    private final float[] between = LaneFft.elements(LANES);

    private static float[] picks() {
        float[] picks = new float[2 * LANES];
        for (int i = 0; i < picks.length; i++) {
            picks[i] = (float) (i % 2 * LANES + Math.floorDiv(i, 2));
        }
        return picks;
    }

    void copy(float[] from, int fromElement, float[] to, int toElement) {
        int fromAt = START + fromElement * ELEMENT;
        int toAt = START + toElement * ELEMENT;
        if (LANES == 2) {
            riffle(from, fromAt, to, toAt);
        } else if (LANES == 4) {
            riffleTwice(from, fromAt, to, toAt);
        } else if (LANES == 8) {
            riffleTwice(from, fromAt, between, START);
            riffle(between, START, to, toAt);
        } else {
            riffleTwice(from, fromAt, between, START);
            riffleTwice(between, START, to, toAt);
        }
    }

    private static void riffleTwice(float[] from, int fromAt, float[] to, int toAt) {
        var low = FloatVector.fromArray(FLOATS, PICKS, 0);
        var high = FloatVector.fromArray(FLOATS, PICKS, LANES);
        for (int i = 0; i < 2 * QUARTER; i++) {
            int in = fromAt + i * LANES;
            int out = toAt + (i >> 1) * 4 * ELEMENT + (i & 1) * LANES;
            var a = FloatVector.fromArray(FLOATS, from, in);
            var b = FloatVector.fromArray(FLOATS, from, in + HALF * ELEMENT);
            var c = FloatVector.fromArray(FLOATS, from, in + QUARTER * ELEMENT);
            var d = FloatVector.fromArray(FLOATS, from, in + (HALF + QUARTER) * ELEMENT);
            var abLow = low.selectFrom(a, b);
            var abHigh = high.selectFrom(a, b);
            var cdLow = low.selectFrom(c, d);
            var cdHigh = high.selectFrom(c, d);
            low.selectFrom(abLow, cdLow).intoArray(to, out);
            high.selectFrom(abLow, cdLow).intoArray(to, out + ELEMENT);
            low.selectFrom(abHigh, cdHigh).intoArray(to, out + 2 * ELEMENT);
            high.selectFrom(abHigh, cdHigh).intoArray(to, out + 3 * ELEMENT);
        }
    }

    private static void riffle(float[] from, int fromAt, float[] to, int toAt) {
        var low = FloatVector.fromArray(FLOATS, PICKS, 0);
        var high = FloatVector.fromArray(FLOATS, PICKS, LANES);
        for (int i = 0; i < HALF; i++) {
            for (int part = 0; part < ELEMENT; part += LANES) {
                var a = FloatVector.fromArray(FLOATS, from, fromAt + i * ELEMENT + part);
                var b = FloatVector.fromArray(FLOATS, from, fromAt + (i + HALF) * ELEMENT + part);
                low.selectFrom(a, b).intoArray(to, toAt + 2 * i * ELEMENT + part);
                high.selectFrom(a, b).intoArray(to, toAt + (2 * i + 1) * ELEMENT + part);
            }
        }
    }
}
