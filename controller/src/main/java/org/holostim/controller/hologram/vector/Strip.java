package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.Layout.*;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShuffle;
import org.holostim.controller.hologram.kernel.Dealing;
import org.holostim.controller.hologram.kernel.Pupil;
import org.jspecify.annotations.Nullable;

/** 32 columns of the pupil, and every target's wave across them. One strip is one thread's task. */
final class Strip {
    private static final VectorShuffle<Float> SWAP_1 = swapping(1);
    private static final VectorShuffle<Float> SWAP_2 = swapping(2);
    private static final VectorShuffle<Float> SWAP_4 = swapping(4);
    private static final VectorShuffle<Float> SWAP_8 = swapping(8);
    private static final VectorMask<Float> ODD = VectorMask.fromLong(FLOATS, 0xAAAA);

    /** One line: the beam's amplitude along x, then x². */
    final float[] beam = lines(1);

    final int firstColumn;
    final float nearestSquared;

    final float[] x = new float[WIDTH];
    private float[] waves = new float[0];
    private @Nullable Coefficients loaded;

    /** This strip's share of each target's field, as pairs of real and imaginary part. */
    private float[] fields = new float[0];

    Strip(Pupil pupil, int[] columns) {
        firstColumn = columns[0];
        float nearest = Float.MAX_VALUE;
        for (int lane = 0; lane < WIDTH; lane++) {
            x[lane] = (float) pupil.x(columns[lane]);
            beam[START + lane] = (float) pupil.beam(x[lane]);
            beam[START + WIDTH + lane] = x[lane] * x[lane];
            nearest = Math.min(nearest, x[lane] * x[lane]);
        }
        nearestSquared = nearest;
    }

    /** Of neighbouring columns. The tallest go first, so that the threads finish together. */
    static List<Strip> inOrder(Pupil pupil, Dealing dealing) {
        return IntStream.range(0, dealing.strips())
                .mapToObj(strip -> new Strip(
                        pupil,
                        IntStream.range(strip * WIDTH, (strip + 1) * WIDTH).toArray()))
                .sorted(Comparator.comparingDouble(strip -> strip.nearestSquared))
                .toList();
    }

    static List<Strip> dealt(Pupil pupil, Dealing dealing) {
        return IntStream.range(0, dealing.strips())
                .mapToObj(strip -> new Strip(
                        pupil,
                        IntStream.range(0, WIDTH)
                                .map(lane -> dealing.column(strip, lane))
                                .toArray()))
                .toList();
    }

    private static VectorShuffle<Float> swapping(int distance) {
        return VectorShuffle.fromOp(FLOATS, lane -> (lane ^ distance) % LANES);
    }

    /** Fills the scratch's waves with this strip's, each times its drive, and clears its sums. */
    void begin(Coefficients targets, float[] drive, Scratch scratch) {
        if (!targets.equals(loaded)) {
            tabulate(targets);
        }
        scratch.fit(targets.count);
        applyDrive(waves, targets.count, drive, scratch.waves, scratch.sums);
    }

    private void tabulate(Coefficients targets) {
        waves = atLeast(waves, at(targets.count));
        fields = atLeast(fields, 2 * targets.count + LANES);
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            phases(x, lane, targets, waves);
        }
        Cosine.ofTurns(waves, START, at(targets.count));
        loaded = targets;
    }

    private static void phases(float[] x, int lane, Coefficients targets, float[] waves) {
        var offset = FloatVector.fromArray(FLOATS, x, lane);
        for (int n = 0; n < targets.count; n++) {
            var turns = offset.mul(targets.curvature[n]).add(targets.tiltX[n]).mul(offset);
            turns.intoArray(waves, at(n) + lane);
            turns.sub(Cosine.QUARTER_TURN).intoArray(waves, at(n) + WIDTH + lane);
        }
    }

    private static void applyDrive(float[] waves, int count, float[] drive, float[] driven, float[] sums) {
        var zero = FloatVector.zero(FLOATS);
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            for (int n = 0; n < count; n++) {
                int at = at(n) + lane;
                var driveRe = FloatVector.broadcast(FLOATS, drive[2 * n]);
                var driveIm = FloatVector.broadcast(FLOATS, drive[2 * n + 1]);
                var re = FloatVector.fromArray(FLOATS, waves, at);
                var im = FloatVector.fromArray(FLOATS, waves, at + WIDTH);
                re.mul(driveRe).sub(im.mul(driveIm)).intoArray(driven, at);
                re.fma(driveIm, im.mul(driveRe)).intoArray(driven, at + WIDTH);
                zero.intoArray(sums, at);
                zero.intoArray(sums, at + WIDTH);
            }
        }
    }

    /** Sums the scratch's column sums across the strip, each times its conjugate wave. */
    void finish(int count, Scratch scratch) {
        float[] sums = scratch.sums;
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            conjugateInto(waves, count, sums, lane);
        }
        addLanes(count, sums, LINE, fields);
    }

    /** Takes this strip's share of each field from sums that have had their waves, and lie in pairs of vectors. */
    void finishPairs(int count, float[] sums) {
        fields = atLeast(fields, 2 * count + LANES);
        addLanes(count, sums, 2 * LANES, fields);
    }

    /** Gathers each line's products into its first vector. */
    private static void conjugateInto(float[] waves, int count, float[] sums, int lane) {
        var kept = FloatVector.broadcast(FLOATS, lane == 0 ? 0f : 1f);
        for (int n = 0; n < count; n++) {
            int at = at(n);
            var waveRe = FloatVector.fromArray(FLOATS, waves, at + lane);
            var waveIm = FloatVector.fromArray(FLOATS, waves, at + WIDTH + lane);
            var re = FloatVector.fromArray(FLOATS, sums, at + lane);
            var im = FloatVector.fromArray(FLOATS, sums, at + WIDTH + lane);
            FloatVector.fromArray(FLOATS, sums, at)
                    .fma(kept, re.fma(waveRe, im.mul(waveIm)))
                    .intoArray(sums, at);
            FloatVector.fromArray(FLOATS, sums, at + WIDTH)
                    .fma(kept, im.mul(waveRe).sub(re.mul(waveIm)))
                    .intoArray(sums, at + WIDTH);
        }
    }

    /** Not reduceLanes, whose order of addition, and so its last bit, may change once the JIT has compiled it. */
    private static void addLanes(int count, float[] sums, int stride, float[] fields) {
        for (int n = 0; n < count; n++) {
            var re = FloatVector.fromArray(FLOATS, sums, START + n * stride);
            var im = FloatVector.fromArray(FLOATS, sums, START + n * stride + stride / 2);
            var pairs = re.blend(im, ODD).add(im.blend(re, ODD).rearrange(SWAP_1));
            pairs = LANES > 2 ? pairs.add(pairs.rearrange(SWAP_2)) : pairs;
            pairs = LANES > 4 ? pairs.add(pairs.rearrange(SWAP_4)) : pairs;
            pairs = LANES > 8 ? pairs.add(pairs.rearrange(SWAP_8)) : pairs;
            // The next target overwrites all but the first pair.
            pairs.intoArray(fields, 2 * n);
        }
    }

    void addFieldsTo(double[] totals) {
        for (int i = 0; i < totals.length; i++) {
            totals[i] += fields[i];
        }
    }
}
