package org.holostim.controller.hologram.tornado;

import static org.holostim.controller.hologram.tornado.Memory.GROUP;
import static org.holostim.controller.hologram.tornado.Memory.LANES;

import org.holostim.controller.hologram.tornado.Store.Step;
import org.holostim.controller.hologram.tornado.Store.Sum;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.ByteArray;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/**
 * The two kernels that do nearly all the work for pictures. A work group keeps one line in local memory while it transforms
 * it there and back: a column to the SLM, or a row to the far field. So an iteration crosses global memory only twice.
 *
 * <p>Before, between and after the transforms, each pixel is visited by {@link SlmPixel} or {@link FarPixel}. The passes
 * cannot be a method of their own, since TornadoVM miscompiles a local array that is passed to one.
 */
final class Lines {
    /** A line of up to this length needs half the local memory, so twice as many groups run at once on a GPU. */
    static final int SHORT = 2048;

    static final int LONG = 4200;

    private Lines() {}

    static int localBytes(int length) {
        return 2 * Float.BYTES * (length <= SHORT ? SHORT : LONG);
    }

    static void columns(KernelContext context, FloatArray step, FloatArray store, FloatArray weights, ByteArray frame) {
        run(context, true, SHORT, step, store, weights, frame);
    }

    static void rows(KernelContext context, FloatArray step, FloatArray store, FloatArray weights, ByteArray frame) {
        run(context, false, SHORT, step, store, weights, frame);
    }

    static void longColumns(
            KernelContext context, FloatArray step, FloatArray store, FloatArray weights, ByteArray frame) {
        run(context, true, LONG, step, store, weights, frame);
    }

    static void longRows(
            KernelContext context, FloatArray step, FloatArray store, FloatArray weights, ByteArray frame) {
        run(context, false, LONG, step, store, weights, frame);
    }

    /** This is inlined with {@code down} and {@code room} as constants. */
    private static void run(
            KernelContext context,
            boolean down,
            int room,
            FloatArray step,
            FloatArray store,
            FloatArray weights,
            ByteArray frame) {
        // Imaginary parts follow real ones.
        float[] line = context.allocateFloatLocalArray(2 * room);
        float[] z = new float[2 * Butterfly.MOST_RADIX];
        float[] results = new float[2 * (LONG / GROUP + 1)];
        float[] sums = new float[Sum.COUNT];
        int item = context.localIdy * LANES + context.localIdx;
        int group = context.groupIdy;
        int length = (int) step.get(down ? Step.HEIGHT : Step.WIDTH);
        int tables = Store.region(step, Store.TABLES) + (down ? Passes.SIZE : 0);
        int passes = (int) store.get(tables + Passes.COUNT);
        int planes = (int) step.get(Step.PLANES);
        int starts = (int) step.get(Step.STARTS);
        int draws = (int) step.get(Step.DRAWS);
        int visits = down ? (2 * planes + 1) * (1 - starts) : 3;
        for (int sum = 0; sum < Sum.COUNT; sum++) {
            sums[sum] = Sum.none(sum);
        }

        for (int visit = 0; visit < visits; visit++) {
            for (int place = item; place < length; place += GROUP) {
                int at = down || visit != 1 ? place : (int) store.get(tables + Passes.SLOTS + place);
                z[0] = line[at];
                z[1] = line[room + at];
                if (down) {
                    SlmPixel.visit(step, store, frame, visit, group, place, z);
                } else {
                    FarPixel.visit(step, store, weights, visit, group, place, z, sums);
                }
                line[at] = z[0];
                line[room + at] = z[1];
            }
            context.localBarrier();

            int backwards = down ? positive(planes - visit) : positive(visit);
            int wanted = down
                    ? positive(2 * planes - visit)
                    : positive(2 - visit) * (1 - backwards * draws - (1 - backwards) * starts);
            // The inverse is the same sums with the real and the imaginary parts swapped.
            int re = backwards * room;
            int im = room - re;
            for (int turn = 0; turn < wanted * passes; turn++) {
                int pass = tables + Passes.PASSES + 2 * (turn + backwards * (passes - 1 - 2 * turn));
                int radix = (int) store.get(pass);
                int apart = (int) store.get(pass + 1);
                int blocks = length / (radix * apart);
                int small = positive(Butterfly.MOST_RADIX + 1 - radix);
                for (int butterfly = item; butterfly < small * blocks * apart; butterfly += GROUP) {
                    int inBlock = butterfly % apart;
                    int first = (butterfly - inBlock) * radix + inBlock;
                    for (int k = 0; k < Butterfly.MOST_RADIX; k++) {
                        if (k < radix) {
                            z[2 * k] = line[re + first + k * apart];
                            z[2 * k + 1] = line[im + first + k * apart];
                        }
                    }
                    Butterfly.run(z, radix, store, tables + Passes.ROOTS, inBlock * blocks, backwards);
                    for (int k = 0; k < Butterfly.MOST_RADIX; k++) {
                        if (k < radix) {
                            line[re + first + k * apart] = z[2 * k];
                            line[im + first + k * apart] = z[2 * k + 1];
                        }
                    }
                }
                // With a larger radix each item sums whole results, and holds them until all inputs have been read.
                int summed = (1 - small) * length;
                for (int place = item; place < summed; place += GROUP) {
                    int inBlock = place % apart;
                    int digit = place / apart % radix;
                    int root = (1 - backwards) * blocks * digit * inBlock;
                    int stride = blocks * (digit * apart + backwards * inBlock);
                    float sumRe = 0;
                    float sumIm = 0;
                    for (int k = 0; k < radix; k++) {
                        int from = place + (k - digit) * apart;
                        float cos = store.get(tables + Passes.ROOTS + 2 * root);
                        float sin = store.get(tables + Passes.ROOTS + 2 * root + 1);
                        sumRe += line[re + from] * cos - line[im + from] * sin;
                        sumIm += line[re + from] * sin + line[im + from] * cos;
                        root += stride - length * positive(root + stride + 1 - length);
                    }
                    results[2 * (place / GROUP)] = sumRe;
                    results[2 * (place / GROUP) + 1] = sumIm;
                }
                context.localBarrier();
                for (int place = item; place < summed; place += GROUP) {
                    line[re + place] = results[2 * (place / GROUP)];
                    line[im + place] = results[2 * (place / GROUP) + 1];
                }
                context.localBarrier();
            }
        }

        if (!down) {
            for (int sum = 0; sum < Sum.COUNT; sum++) {
                line[item * Sum.COUNT + sum] = sums[sum];
            }
            context.localBarrier();
            if (item < Sum.COUNT) {
                float total = Sum.none(item);
                for (int other = 0; other < GROUP; other++) {
                    total = Sum.both(item, total, line[other * Sum.COUNT + item]);
                }
                store.set(Store.ROW_SUMS + group * Sum.COUNT + item, total);
            }
        }
        if (item == 0) {
            store.set((down ? Store.COLUMN_STAMPS : Store.ROW_STAMPS) + group, step.get(Step.SERIAL));
        }
    }

    /** Returns 1 for a positive number and 0 for any other. */
    private static int positive(int value) {
        return TornadoMath.max(0, TornadoMath.min(1, value));
    }
}
