package org.holostim.controller.hologram.tornado;

import static org.holostim.controller.hologram.tornado.Eight.all;
import static org.holostim.controller.hologram.tornado.Memory.GROUP;
import static org.holostim.controller.hologram.tornado.Memory.LANES;

import org.holostim.controller.hologram.tornado.Memory.Order;
import org.holostim.controller.hologram.tornado.Memory.Slot;
import org.holostim.controller.hologram.tornado.Memory.State;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.ByteArray;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;
import uk.ac.manchester.tornado.api.types.vectors.Float8;

/**
 * {@link Sweep} for waves that do not separate, so that each pixel and target costs a sine and a cosine. The exact lens needs it
 * for a sample, whose pixels are not neighbours, and where {@link Layers} would cost more. On the way out a work item takes
 * eight pixels through all targets; on the way back, one target through the whole tile, which the group shares in local
 * memory. It needs less of that than Sweep does.
 */
final class PixelSweep {
    private static final int COLUMNS = Sweep.COLUMNS;
    private static final int ROWS = Sweep.ROWS;
    private static final int PIXELS = COLUMNS * ROWS;

    private PixelSweep() {}

    static void byPixels(
            KernelContext context,
            FloatArray order,
            FloatArray pupil,
            FloatArray state,
            FloatArray shares,
            ByteArray frames) {
        // Real parts, imaginary ones and the lens's r², each with a line for each column.
        float[] field = context.allocateFloatLocalArray(3 * PIXELS);
        float[] xs = context.allocateFloatLocalArray(2 * COLUMNS);
        float[] ys = context.allocateFloatLocalArray(2 * ROWS);
        float[] places = new float[2 * Eight.SIZE];
        float[] eight = new float[2 * Eight.SIZE];

        if (order.get(Order.BY_PIXELS) < 1) {
            return;
        }
        int degree = (int) order.get(Order.DEGREE);
        float radius = pupil.get(Tiling.RADIUS);
        int item = context.localIdy * LANES + context.localIdx;
        int tile = context.groupIdy;
        int targets = (int) order.get(Order.TARGETS);
        if (item < COLUMNS) {
            int column = Tiles.column(order, pupil, tile, item);
            xs[item] = pupil.get(Tiling.FIRST_X) + (float) column;
            xs[COLUMNS + item] = pupil.get((int) pupil.get(Tiling.COLUMN_BEAM) + column);
        }
        if (item < ROWS) {
            int row = Tiles.row(order, pupil, tile, item);
            ys[item] = pupil.get(Tiling.FIRST_Y) + (float) row;
            ys[ROWS + item] = pupil.get((int) pupil.get(Tiling.ROW_BEAM) + row);
        }
        context.localBarrier();

        for (int run = item; run < PIXELS / Eight.SIZE; run += GROUP) {
            int column = run & (COLUMNS - 1);
            int top = run / COLUMNS * Eight.SIZE;
            float x = xs[column];
            for (int i = 0; i < Eight.SIZE; i++) {
                places[i] = ys[top + i];
                places[Eight.SIZE + i] = Waves.lensPx2(pupil, x, ys[top + i]);
            }
            Float8 re = all(0);
            Float8 im = all(0);
            for (int n = 0; n < targets; n++) {
                Float8 turns = Waves.atPixels(state, n, degree, 1 / radius, places, x);
                Float8 cos = Turns.cos(turns);
                Float8 sin = Turns.sin(turns);
                float driveRe = state.get(State.DRIVE + n);
                float driveIm = state.get(State.DRIVE + State.IM + n);
                re = Eight.fused(cos, all(driveRe), Eight.fused(sin, all(-driveIm), re));
                im = Eight.fused(sin, all(driveRe), Eight.fused(cos, all(driveIm), im));
            }
            Eight.spread(re, im, eight, 0);
            for (int i = 0; i < Eight.SIZE; i++) {
                // The nudge gives waves that cancel exactly a phase.
                field[column * ROWS + top + i] = eight[i] + 1e-15f;
                field[PIXELS + column * ROWS + top + i] = eight[Eight.SIZE + i];
                field[2 * PIXELS + column * ROWS + top + i] = places[Eight.SIZE + i];
            }
        }
        context.localBarrier();

        int stride = COLUMNS * (int) pupil.get(Tiling.STRIPS);
        int corner = Slot.FRAME_HEADER * (int) order.get(Order.FRAME_BLOCK)
                + Slot.FRAME_HEADER
                + stride * (int) (ys[0] - pupil.get(Tiling.FIRST_Y))
                + (int) (xs[0] - pupil.get(Tiling.FIRST_X));
        int drawn = PIXELS / Eight.SIZE * (int) order.get(Order.DRAWS);
        for (int run = item; run < drawn; run += GROUP) {
            int column = run & (COLUMNS - 1);
            int top = run / COLUMNS * Eight.SIZE;
            for (int i = 0; i < Eight.SIZE; i++) {
                eight[i] = Turns.greyLevel(field[column * ROWS + top + i], field[PIXELS + column * ROWS + top + i]);
                frames.set(corner + (top + i) * stride + column, (byte) (int) eight[i]);
            }
            Float8 turns = Float8.mult(Eight.of(eight, 0), all(1f / 256));
            Eight.spread(Turns.cos(turns), Turns.sin(turns), eight, 0);
            for (int i = 0; i < Eight.SIZE; i++) {
                field[column * ROWS + top + i] = eight[i];
                field[PIXELS + column * ROWS + top + i] = eight[Eight.SIZE + i];
            }
        }
        context.localBarrier();

        float linearGain = order.get(Order.LINEAR_GAIN);
        for (int at = item; at < PIXELS; at += GROUP) {
            float x = xs[at / ROWS];
            float y = ys[at & (ROWS - 1)];
            float re = field[at];
            float im = field[PIXELS + at];
            // Squares of half pixels come in quarters, so this is exactly 0 or 1.
            float inside = TornadoMath.max(0f, TornadoMath.min(1f, 4 * (radius * radius - x * x - y * y) + 1));
            float scale = inside
                    * xs[COLUMNS + at / ROWS]
                    * ys[ROWS + (at & (ROWS - 1))]
                    * (1 / TornadoMath.sqrt(re * re + im * im) - linearGain);
            field[at] = scale * re;
            field[PIXELS + at] = scale * im;
        }
        context.localBarrier();

        int padded = Sweep.padded(targets);
        for (int n = item; n < padded; n += GROUP) {

            Float8 re = all(0);
            Float8 im = all(0);
            // An item beyond the last target has nothing to add.
            int count = PIXELS * TornadoMath.min(1, TornadoMath.max(0, targets - n));
            for (int at = 0; at < count; at += Eight.SIZE) {
                for (int i = 0; i < Eight.SIZE; i++) {
                    places[i] = ys[(at & (ROWS - 1)) + i];
                    places[Eight.SIZE + i] = field[2 * PIXELS + at + i];
                    eight[i] = field[at + i];
                    eight[Eight.SIZE + i] = field[PIXELS + at + i];
                }
                Float8 turns = Waves.atPixels(state, n, degree, 1 / radius, places, xs[at / ROWS]);
                Float8 cos = Turns.cos(turns);
                Float8 sin = Turns.sin(turns);
                re = Eight.fused(Eight.of(eight, 0), cos, Eight.fused(Eight.of(eight, Eight.SIZE), sin, re));
                im = Eight.fused(
                        Eight.of(eight, Eight.SIZE),
                        cos,
                        Eight.fused(Eight.of(eight, 0), Float8.mult(sin, all(-1f)), im));
            }
            shares.set(2 * tile * padded + n, Eight.sum(re));
            shares.set((2 * tile + 1) * padded + n, Eight.sum(im));
        }
        if (item == 0) {
            state.set(State.TILE_STAMPS + tile, order.get(Order.SERIAL));
        }
    }
}
