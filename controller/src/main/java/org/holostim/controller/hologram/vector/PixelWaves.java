package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.Layout.FLOATS;
import static org.holostim.controller.hologram.vector.Layout.LANES;
import static org.holostim.controller.hologram.vector.Layout.LINE;
import static org.holostim.controller.hologram.vector.Layout.ROUNDER;
import static org.holostim.controller.hologram.vector.Layout.START;
import static org.holostim.controller.hologram.vector.Layout.WIDTH;
import static org.holostim.controller.hologram.vector.Layout.at;
import static org.holostim.controller.hologram.vector.Layout.atLeast;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import org.holostim.controller.hologram.kernel.Pupil;

/** Sums the waves along one line of a strip, with a sine and a cosine for each pixel and target, and keeps them for the way back. */
final class PixelWaves {
    /** So many powers of u are added in one go. */
    private static final int BLOCK = 4;

    private final Pupil pupil;
    private final float sineSquaredPerPx2;
    private final float perRadius;
    private float[] waves = {};
    private float[] atRow = {};

    /** Each power of u has a run with every target's weight along this line. Those beyond the degree are 0. */
    private float[] weights = {};

    PixelWaves(Pupil pupil) {
        this.pupil = pupil;
        sineSquaredPerPx2 = (float) pupil.sineSquaredPerPx2();
        perRadius = (float) (1 / pupil.radiusPx());
    }

    /** Adds the targets from {@code first} on, times a weight, to a line of the tile. */
    void superpose(Strip strip, int row, Driven driven, int first, float weight, float[] tile, int at) {
        Coefficients targets = driven.targets;
        waves = atLeast(waves, at(targets.count));
        float y = (float) pupil.y(row);
        alongRow(y, driven, first);
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            phases(strip.x, lane, y, targets, first);
            for (int power = 0; power < targets.aberrations.degree; power += BLOCK) {
                addPowers(strip.x, lane, power, first, targets.count, driven.turns.length);
            }
            wavesAndSum(lane, driven.amplitude, first, targets.count, weight, tile, at);
        }
    }

    /** Works out what is the same for the whole row: each target's phase at u = 0, and its weights. */
    private void alongRow(float y, Driven driven, int first) {
        Powers powers = driven.targets.aberrations;
        int padded = driven.turns.length;
        int from = first / LANES * LANES;
        atRow = atLeast(atRow, padded);
        System.arraycopy(driven.turns, from, atRow, from, padded - from);
        addScaled(driven.targets.tiltY, y, atRow, from, padded);
        if (powers.degree >= 0) {
            int whole = (1 + Math.ceilDiv(powers.degree, BLOCK) * BLOCK) * padded;
            weights = atLeast(weights, whole);
            System.arraycopy(powers.byPowerOfV[0], 0, weights, 0, powers.byPowerOfV[0].length);
            Arrays.fill(weights, powers.byPowerOfV[0].length, whole, 0);
            float powerOfV = 1;
            for (int ofV = 1; ofV <= powers.degree; ofV++) {
                powerOfV *= y * perRadius;
                addScaled(powers.byPowerOfV[ofV], powerOfV, weights, 0, powers.byPowerOfV[ofV].length);
            }
            addScaled(weights, 1, atRow, from, padded);
        }
    }

    private static void addScaled(float[] values, float factor, float[] sums, int from, int to) {
        for (int n = from; n < to; n += LANES) {
            FloatVector.fromArray(FLOATS, values, n)
                    .fma(FloatVector.broadcast(FLOATS, factor), FloatVector.fromArray(FLOATS, sums, n))
                    .intoArray(sums, n);
        }
    }

    /** Leaves each wave's phase where its real part will be. */
    private void phases(float[] columns, int lane, float y, Coefficients targets, int first) {
        var x = FloatVector.fromArray(FLOATS, columns, lane);
        var squared = x.mul(x).add(y * y);
        var cosine = squared.mul(-sineSquaredPerPx2).add(1f).max(0f).sqrt();
        var lens = squared.mul(2f).div(cosine.add(1f));
        for (int n = first; n < targets.count; n++) {
            lens.fma(FloatVector.broadcast(FLOATS, targets.curvature[n]), x.fma(targets.tiltX[n], atRow[n]))
                    .intoArray(waves, START + n * LINE + lane);
        }
    }

    private void addPowers(float[] columns, int lane, int skipped, int first, int count, int run) {
        var u = FloatVector.fromArray(FLOATS, columns, lane).mul(perRadius);
        var lowest = u;
        for (int power = 0; power < skipped; power++) {
            lowest = u.mul(lowest);
        }
        float[] w = weights;
        int lowestAt = (skipped + 1) * run;
        for (int n = first; n < count; n++) {
            int at = START + n * LINE + lane;
            int own = lowestAt + n;
            u.fma(w[own + 3 * run], w[own + 2 * run])
                    .fma(u, FloatVector.broadcast(FLOATS, w[own + run]))
                    .fma(u, FloatVector.broadcast(FLOATS, w[own]))
                    .fma(lowest, FloatVector.fromArray(FLOATS, waves, at))
                    .intoArray(waves, at);
        }
    }

    /** The sine and cosine are least-squares fits at Chebyshev nodes, within 6 × 10⁻⁶. */
    private void wavesAndSum(
            int lane, float[] amplitude, int first, int count, float weight, float[] tile, int lineAt) {
        var re = FloatVector.zero(FLOATS);
        var im = FloatVector.zero(FLOATS);
        for (int n = first; n < count; n++) {
            int at = START + n * LINE + lane;
            var whole = FloatVector.fromArray(FLOATS, waves, at);
            var turns = whole.sub(whole.add(ROUNDER).sub(ROUNDER));
            var t = turns.mul(turns);
            var size = FloatVector.broadcast(FLOATS, amplitude[n]);
            var sin = t.fma(32.7689f, -74.47098f)
                    .fma(t, FloatVector.broadcast(FLOATS, 81.3655f))
                    .fma(t, FloatVector.broadcast(FLOATS, -41.331123f))
                    .fma(t, FloatVector.broadcast(FLOATS, 6.283054f))
                    .mul(turns.mul(size));
            var cos = t.fma(-21.071106f, 58.790493f)
                    .fma(t, FloatVector.broadcast(FLOATS, -85.27162f))
                    .fma(t, FloatVector.broadcast(FLOATS, 64.92866f))
                    .fma(t, FloatVector.broadcast(FLOATS, -19.73898f))
                    .fma(t, FloatVector.broadcast(FLOATS, 0.9999992f))
                    .mul(size);
            cos.intoArray(waves, at);
            sin.intoArray(waves, at + WIDTH);
            re = cos.add(re);
            im = sin.add(im);
        }
        var scale = FloatVector.broadcast(FLOATS, weight);
        scale.fma(re, FloatVector.fromArray(FLOATS, tile, lineAt + lane)).intoArray(tile, lineAt + lane);
        scale.fma(im, FloatVector.fromArray(FLOATS, tile, lineAt + WIDTH + lane))
                .intoArray(tile, lineAt + WIDTH + lane);
    }

    /** This is the adjoint of the last {@link #superpose}. Each target's pair of vectors in {@code sums} is added to. */
    void project(int first, int count, float weight, float[] tile, int lineAt, float[] sums) {
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            projectLanes(lane, first, count, weight, tile, lineAt, sums);
        }
    }

    private void projectLanes(int lane, int first, int count, float weight, float[] tile, int lineAt, float[] sums) {
        var re = FloatVector.fromArray(FLOATS, tile, lineAt + lane).mul(weight);
        var im = FloatVector.fromArray(FLOATS, tile, lineAt + WIDTH + lane).mul(weight);
        var minusRe = re.neg();
        for (int n = first; n < count; n++) {
            int at = START + 2 * n * LANES;
            var cos = FloatVector.fromArray(FLOATS, waves, START + n * LINE + lane);
            var sin = FloatVector.fromArray(FLOATS, waves, START + n * LINE + WIDTH + lane);
            re.fma(cos, im.fma(sin, FloatVector.fromArray(FLOATS, sums, at))).intoArray(sums, at);
            im.fma(cos, minusRe.fma(sin, FloatVector.fromArray(FLOATS, sums, at + LANES)))
                    .intoArray(sums, at + LANES);
        }
    }
}
