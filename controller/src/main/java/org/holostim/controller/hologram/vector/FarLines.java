package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.LaneFft.ELEMENT;
import static org.holostim.controller.hologram.vector.Layout.FLOATS;
import static org.holostim.controller.hologram.vector.Layout.LANES;
import static org.holostim.controller.hologram.vector.Layout.START;
import static org.holostim.controller.hologram.vector.PhaseOnly.NUDGE;

import java.util.Arrays;
import java.util.BitSet;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.hologram.picture.Sums;

/** One vector's worth of rows of one plane's far field: what is wanted there, the weights, and the step that imposes them. */
final class FarLines {

    // A vector of each running sum. They stay in memory, where no branch can make the compiler box them.
    private static final int EFFICIENCY = 0;
    private static final int OVERLAP = LANES;
    private static final int SQUARES = 2 * LANES;
    private static final int PRODUCTS = 3 * LANES;
    private static final int WANTED_SQUARES = 4 * LANES;
    private static final int WEIGHT_SQUARES = 5 * LANES;
    private static final int ERROR = 6 * LANES;
    private static final int LEAST = 7 * LANES;
    private static final int MOST = 8 * LANES;

    private final int width;
    private final float[] wanted;
    private final float[] sums = new float[9 * LANES];

    /** The columns that have any light, which in most pictures are few, and a vector of weights for each. */
    private final int[] lit;

    private final float[] weights;

    /** Also puts the starting field in {@code line}. */
    FarLines(Scene scene, int plane, int firstRow, float[] line) {
        width = scene.aperture().width();
        wanted = new float[START + width * LANES];
        Arrays.fill(line, 0);
        float[] values = scene.planes().get(plane).values();
        var any = new BitSet();
        for (int lane = 0; lane < Math.min(LANES, scene.aperture().height() - firstRow); lane++) {
            int row = Scene.centred(firstRow + lane, scene.aperture().height());
            for (int column = 0; column < width; column++) {
                int pixel = row * width + Scene.centred(column, width);
                wanted[START + column * LANES + lane] = values[pixel];
                if (values[pixel] > 0) {
                    any.set(column);
                    line[START + column * ELEMENT + lane] = values[pixel] * scene.start(plane, pixel, 0);
                    line[START + column * ELEMENT + LANES + lane] = values[pixel] * scene.start(plane, pixel, 1);
                }
            }
        }
        lit = any.stream().toArray();
        weights = new float[lit.length * LANES];
        for (int i = 0; i < weights.length; i++) {
            weights[i] = Math.max(0, wanted[START + lit[i / LANES] * LANES + i % LANES]);
        }
    }

    /** Measures {@code line}, and writes what the rule makes of it to {@code into}. */
    Sums impose(float[] line, Projector.Rule rule, float brightest, float[] into) {
        Arrays.fill(sums, 0);
        Arrays.fill(sums, LEAST, MOST, Float.MAX_VALUE);
        darken(line, rule.freeShare(), 1 / brightest, into);
        if (lit.length > 0) {
            measure(line);
            reweigh(line, rule.gain(), rule.scale());
            light(line, into);
        }
        Sums all = Sums.NONE;
        for (int lane = 0; lane < LANES; lane++) {
            all = all.plus(new Sums(
                    sums[EFFICIENCY + lane],
                    sums[OVERLAP + lane],
                    sums[SQUARES + lane],
                    sums[PRODUCTS + lane],
                    sums[WANTED_SQUARES + lane],
                    sums[WEIGHT_SQUARES + lane],
                    sums[ERROR + lane],
                    sums[LEAST + lane],
                    sums[MOST + lane]));
        }
        return all;
    }

    private void darken(float[] line, float freeShare, float perBrightest, float[] into) {
        var error = FloatVector.zero(FLOATS);
        for (int column = 0; column < width; column++) {
            int at = START + column * ELEMENT;
            var m = FloatVector.fromArray(FLOATS, wanted, START + column * LANES);
            var re = FloatVector.fromArray(FLOATS, line, at);
            var im = FloatVector.fromArray(FLOATS, line, at + LANES);
            var excess = re.fma(re, im.mul(im)).fma(perBrightest, -Sums.DARK_TOLERANCE);
            error = error.add(excess.blend(0f, excess.lt(0f)).blend(0f, m.compare(VectorOperators.GT, 0f)));
            var kept = FloatVector.zero(FLOATS).blend(freeShare, m.lt(0f));
            re.mul(kept).intoArray(into, at);
            im.mul(kept).intoArray(into, at + LANES);
        }
        error.intoArray(sums, ERROR);
    }

    private void measure(float[] line) {
        for (int column : lit) {
            var m = FloatVector.fromArray(FLOATS, wanted, START + column * LANES)
                    .max(0f);
            var re = FloatVector.fromArray(FLOATS, line, START + column * ELEMENT);
            var im = FloatVector.fromArray(FLOATS, line, START + column * ELEMENT + LANES);
            var dark = m.eq(0f);
            var asked = m.mul(m);
            var came = re.fma(re, im.mul(im)).blend(0f, dark);
            var ratio = came.div(asked.max(Float.MIN_NORMAL));
            var error = ratio.sub(1f)
                    .abs()
                    .fma(Sums.DARK_TOLERANCE / Sums.LIT_TOLERANCE, -Sums.DARK_TOLERANCE)
                    .max(0f)
                    .blend(0f, dark);
            came.add(FloatVector.fromArray(FLOATS, sums, EFFICIENCY)).intoArray(sums, EFFICIENCY);
            came.sqrt().fma(m, FloatVector.fromArray(FLOATS, sums, OVERLAP)).intoArray(sums, OVERLAP);
            came.fma(came, FloatVector.fromArray(FLOATS, sums, SQUARES)).intoArray(sums, SQUARES);
            came.fma(asked, FloatVector.fromArray(FLOATS, sums, PRODUCTS)).intoArray(sums, PRODUCTS);
            asked.fma(asked, FloatVector.fromArray(FLOATS, sums, WANTED_SQUARES))
                    .intoArray(sums, WANTED_SQUARES);
            error.add(FloatVector.fromArray(FLOATS, sums, ERROR)).intoArray(sums, ERROR);
            ratio.blend(Float.MAX_VALUE, dark)
                    .min(FloatVector.fromArray(FLOATS, sums, LEAST))
                    .intoArray(sums, LEAST);
            ratio.max(FloatVector.fromArray(FLOATS, sums, MOST)).intoArray(sums, MOST);
        }
    }

    private void reweigh(float[] line, float gain, float scale) {
        for (int i = 0; gain > 0 && i < lit.length; i++) {
            var m = FloatVector.fromArray(FLOATS, wanted, START + lit[i] * LANES)
                    .max(0f);
            var re = FloatVector.fromArray(FLOATS, line, START + lit[i] * ELEMENT);
            var im = FloatVector.fromArray(FLOATS, line, START + lit[i] * ELEMENT + LANES);
            m.mul(gain)
                    .div(re.fma(re, im.mul(im)).sqrt().add(NUDGE))
                    .sqrt()
                    .mul(scale)
                    .mul(FloatVector.fromArray(FLOATS, weights, i * LANES))
                    .max(m.mul(1 / Projector.WEIGHT_RANGE))
                    .min(m.mul(Projector.WEIGHT_RANGE))
                    .intoArray(weights, i * LANES);
        }
    }

    /** Dark pixels have no weight, so they keep what {@link #darken} left. */
    private void light(float[] line, float[] into) {
        var squares = FloatVector.zero(FLOATS);
        for (int i = 0; i < lit.length; i++) {
            int at = START + lit[i] * ELEMENT;
            var weight = FloatVector.fromArray(FLOATS, weights, i * LANES);
            var re = FloatVector.fromArray(FLOATS, line, at).add(NUDGE);
            var im = FloatVector.fromArray(FLOATS, line, at + LANES);
            var factor =
                    weight.div(re.fma(re, im.mul(im)).add(NUDGE * NUDGE / 1e6f).sqrt());
            re.fma(factor, FloatVector.fromArray(FLOATS, into, at)).intoArray(into, at);
            im.fma(factor, FloatVector.fromArray(FLOATS, into, at + LANES)).intoArray(into, at + LANES);
            squares = weight.fma(weight, squares);
        }
        squares.intoArray(sums, WEIGHT_SQUARES);
    }
}
