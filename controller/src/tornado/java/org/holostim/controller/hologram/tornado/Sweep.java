package org.holostim.controller.hologram.tornado;

import static org.holostim.controller.hologram.tornado.Eight.all;
import static org.holostim.controller.hologram.tornado.Memory.GROUP;
import static org.holostim.controller.hologram.tornado.Memory.LANES;
import static org.holostim.controller.hologram.tornado.Memory.SQUADS;

import org.holostim.controller.hologram.kernel.Dealing;
import org.holostim.controller.hologram.tornado.Memory.Order;
import org.holostim.controller.hologram.tornado.Memory.Slot;
import org.holostim.controller.hologram.tornado.Memory.State;
import org.holostim.controller.internal.optics.Monomials;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.ByteArray;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;
import uk.ac.manchester.tornado.api.types.vectors.Float8;

/**
 * The kernel that does nearly all the work. A work group takes one tile of pixels from the targets and back, as two
 * complex matrix products through local memory, so the field never reaches global memory. The waves are computed as they
 * are needed, which leaves no table to store or fetch.
 *
 * <p>In either product a work item holds 2 × 8 complex sums in registers: two columns or targets, a group's width apart, by
 * its squad's eight rows. That is 64 multiply-adds for 20 words read, of which the squad shares 16. The loops that copy between local and private arrays are unrolled into plain reads and writes. They cannot be
 * methods of their own, since TornadoVM miscompiles a local array that is passed to one.
 *
 * <p>The exact lens does not separate. There a target's waves are those along the tile's middle row and middle column, and
 * what they leave out is put back for a whole chunk of targets at once, as {@link Layers} explains.
 */
final class Sweep {
    static final int COLUMNS = Dealing.STRIP_COLUMNS;
    static final int ROWS = SQUADS * Eight.SIZE;

    /** Targets in local memory at a time. */
    static final int CHUNK = COLUMNS;

    private static final int OWN_ROWS = Eight.SIZE;

    /** Items that share the waves of one target. */
    private static final int PARTS = GROUP / CHUNK;

    // Lines of local memory are padded so that lanes fall in different banks, and lines of rows stay aligned.
    private static final int ACROSS_LINE = COLUMNS + 1;
    private static final int DOWN_LINE = ROWS + 4;

    // Imaginary parts follow real ones by these distances.
    private static final int ACROSS_IM = CHUNK * ACROSS_LINE;
    private static final int DOWN_IM = CHUNK * DOWN_LINE;
    private static final int SUMS_IM = SQUADS * CHUNK;

    private static final int OWN_WEIGHTS = 2 * (Monomials.MOST_DEGREE + 1) * CHUNK;

    static final int LOCAL_BYTES =
            Float.BYTES * (OWN_WEIGHTS + 2 * (ACROSS_IM + DOWN_IM + SUMS_IM) + 3 * (COLUMNS + ROWS));

    private Sweep() {}

    /** How many targets each tile's run of shares has room for. */
    static int padded(int targets) {
        return (targets + CHUNK - 1) / CHUNK * CHUNK;
    }

    static void paraxial(
            KernelContext context,
            FloatArray order,
            FloatArray pupil,
            FloatArray state,
            FloatArray shares,
            ByteArray frames) {
        run(context, false, order, pupil, state, shares, frames);
    }

    static void byTiles(
            KernelContext context,
            FloatArray order,
            FloatArray pupil,
            FloatArray state,
            FloatArray shares,
            ByteArray frames) {
        run(context, true, order, pupil, state, shares, frames);
    }

    /** This is inlined with {@code exact} as a constant, so the paraxial kernel pays nothing for the other. */
    private static void run(
            KernelContext context,
            boolean exact,
            FloatArray order,
            FloatArray pupil,
            FloatArray state,
            FloatArray shares,
            ByteArray frames) {
        // A line for each target.
        float[] across = context.allocateFloatLocalArray(2 * ACROSS_IM);
        // A line for each target, and later the lit field, with a line for each column.
        float[] down = context.allocateFloatLocalArray(2 * DOWN_IM);
        float[] squadSums = context.allocateFloatLocalArray(2 * SUMS_IM);
        // These are each target's aberration along the tile's middle row and column, by turns.
        float[] weights = context.allocateFloatLocalArray(OWN_WEIGHTS);
        // Coordinates, the beam's amplitudes, and the exact lens's values.
        float[] xs = context.allocateFloatLocalArray(3 * COLUMNS);
        float[] ys = context.allocateFloatLocalArray(3 * ROWS);
        // Eight real parts and eight imaginary ones, and in sums the same again for the second column or target.
        float[] eight = new float[2 * OWN_ROWS];
        float[] sums = new float[4 * OWN_ROWS];
        // This is what the tile's middle row and column leave out of the lens, at this item's own pixels.
        float[] rests = new float[2 * OWN_ROWS];
        if (exact && order.get(Order.BY_PIXELS) > 0) {
            return;
        }
        int lane = context.localIdx;
        int squad = context.localIdy;
        int item = squad * LANES + lane;
        int tile = context.groupIdy;
        int top = squad * OWN_ROWS;
        int line = item & (CHUNK - 1);
        int part = item / CHUNK;
        int targets = (int) order.get(Order.TARGETS);
        int degree = exact ? (int) order.get(Order.DEGREE) : -1;
        float radius = pupil.get(Tiling.RADIUS);
        float middleX = pupil.get(Tiling.FIRST_X) + pupil.get(Tiling.TILES + 2 * tile) + (COLUMNS - 1) / 2f;
        float middleY = pupil.get(Tiling.FIRST_Y) + pupil.get(Tiling.TILES + 2 * tile + 1) + (ROWS - 1) / 2f;

        if (item < COLUMNS) {
            int column = Tiles.column(order, pupil, tile, item);
            xs[item] = pupil.get(Tiling.FIRST_X) + (float) column;
            xs[COLUMNS + item] = pupil.get((int) pupil.get(Tiling.COLUMN_BEAM) + column);
            if (exact) {
                xs[2 * COLUMNS + item] = Waves.lensPx2(pupil, xs[item], middleY);
            }
        }
        if (item < ROWS) {
            int row = Tiles.row(order, pupil, tile, item);
            ys[item] = pupil.get(Tiling.FIRST_Y) + (float) row;
            ys[ROWS + item] = pupil.get((int) pupil.get(Tiling.ROW_BEAM) + row);
            if (exact) {
                ys[2 * ROWS + item] = Waves.lensPx2(pupil, middleX, ys[item]) - Waves.lensPx2(pupil, middleX, middleY);
            }
        }
        if (exact) {
            context.localBarrier();
            for (int i = 0; i < OWN_ROWS; i++) {
                eight[i] = ys[top + i];
                eight[OWN_ROWS + i] = ys[2 * ROWS + top + i];
            }
            Eight.spread(
                    Waves.rest(pupil, xs[lane], xs[2 * COLUMNS + lane], eight),
                    Waves.rest(pupil, xs[lane + LANES], xs[2 * COLUMNS + lane + LANES], eight),
                    rests,
                    0);
        }

        // From the targets to the pixels.
        Float8 re0 = all(0);
        Float8 im0 = all(0);
        Float8 re1 = all(0);
        Float8 im1 = all(0);
        for (int first = 0; first < targets; first = end(exact, state, first, targets)) {
            int end = end(exact, state, first, targets);
            int n = first + line;
            for (int entry = part; entry < weightCount(degree, n, end); entry += PARTS) {
                weights[entry * CHUNK + line] =
                        Waves.weightInTile(state, n, degree, entry, middleX / radius, middleY / radius);
            }
            context.localBarrier();
            if (n < end) {
                int column = afresh(part * Eight.SIZE, first);
                for (int i = 0; i < Eight.SIZE; i++) {
                    eight[i] = xs[column + i];
                    eight[Eight.SIZE + i] = xs[2 * COLUMNS + column + i];
                }
                Float8 own = all(0);
                for (int power = degree; power >= 0; power--) {
                    own = Waves.withWeight(own, eight, 1 / radius, weights[2 * power * CHUNK + line]);
                }
                Float8 turns = phase(exact, state, State.TILT_X, n, eight, own);
                Float8 cos = Turns.cos(turns);
                Float8 sin = Turns.sin(turns);
                float re = state.get(State.DRIVE + n);
                float im = state.get(State.DRIVE + State.IM + n);
                Eight.spread(
                        Eight.products(all(re), cos, all(-im), sin),
                        Eight.products(all(re), sin, all(im), cos),
                        eight,
                        0);
                int to = line * ACROSS_LINE + column;
                for (int i = 0; i < Eight.SIZE; i++) {
                    across[to + i] = eight[i];
                    across[ACROSS_IM + to + i] = eight[Eight.SIZE + i];
                }
                for (int row = column; row < ROWS; row += PARTS * Eight.SIZE) {
                    for (int i = 0; i < Eight.SIZE; i++) {
                        eight[i] = ys[row + i];
                        eight[Eight.SIZE + i] = ys[2 * ROWS + row + i];
                    }
                    own = all(0);
                    for (int power = degree; power >= 0; power--) {
                        own = Waves.withWeight(own, eight, 1 / radius, weights[(2 * power + 1) * CHUNK + line]);
                    }
                    turns = phase(exact, state, State.TILT_Y, n, eight, own);
                    Eight.spread(Turns.cos(turns), Turns.sin(turns), eight, 0);
                    to = aligned(line * DOWN_LINE + row);
                    for (int i = 0; i < Eight.SIZE; i++) {
                        down[to + i] = eight[i];
                        down[DOWN_IM + to + i] = eight[Eight.SIZE + i];
                    }
                }
            }
            context.localBarrier();
            int count = end - first;
            for (int k = 0; k < count; k++) {
                int from = aligned(k * DOWN_LINE + afresh(top, first));
                for (int i = 0; i < OWN_ROWS; i++) {
                    eight[i] = down[from + i];
                    eight[OWN_ROWS + i] = down[DOWN_IM + from + i];
                }
                int at = k * ACROSS_LINE + lane;
                re0 = plus(re0, eight, across[at], -across[ACROSS_IM + at]);
                im0 = plus(im0, eight, across[ACROSS_IM + at], across[at]);
                re1 = plus(re1, eight, across[at + LANES], -across[ACROSS_IM + at + LANES]);
                im1 = plus(im1, eight, across[ACROSS_IM + at + LANES], across[at + LANES]);
            }
            if (exact) {
                // Later layers turn these sums too, so that in the end each layer has been turned by its own curvature.
                float step = state.get(State.LAYER_CURVATURE + first)
                        - (float) TornadoMath.min(1, targets - end) * state.get(State.LAYER_CURVATURE + end);
                Eight.spread(re0, im0, sums, 0);
                Eight.spread(re1, im1, sums, 2 * Eight.SIZE);
                twist(sums, rests, step);
                re0 = Eight.of(sums, 0);
                im0 = Eight.of(sums, Eight.SIZE);
                re1 = Eight.of(sums, 2 * Eight.SIZE);
                im1 = Eight.of(sums, 3 * Eight.SIZE);
            }
        }
        Eight.spread(re0, im0, sums, 0);
        Eight.spread(re1, im1, sums, 2 * Eight.SIZE);
        context.localBarrier();

        // Only the phase is kept, and the beam lights it.
        for (int half = 0; half < 2; half++) {
            for (int i = 0; i < OWN_ROWS; i++) {
                // The nudge gives waves that cancel exactly a phase.
                down[(lane + half * LANES) * DOWN_LINE + top + i] = sums[2 * half * OWN_ROWS + i] + 1e-15f;
                down[DOWN_IM + (lane + half * LANES) * DOWN_LINE + top + i] = sums[(2 * half + 1) * OWN_ROWS + i];
            }
        }
        int stride = COLUMNS * (int) pupil.get(Tiling.STRIPS);
        int corner = Slot.FRAME_HEADER * (int) order.get(Order.FRAME_BLOCK)
                + Slot.FRAME_HEADER
                + stride * (int) (ys[top] - pupil.get(Tiling.FIRST_Y))
                + (int) (xs[0] - pupil.get(Tiling.FIRST_X));
        int drawn = COLUMNS * (int) order.get(Order.DRAWS);
        for (int column = lane; column < drawn; column += LANES) {
            for (int i = 0; i < OWN_ROWS; i++) {
                eight[i] = Turns.greyLevel(
                        down[column * DOWN_LINE + top + i], down[DOWN_IM + column * DOWN_LINE + top + i]);
                frames.set(corner + i * stride + column, (byte) (int) eight[i]);
            }
            Float8 turns = Float8.mult(Eight.of(eight, 0), all(1f / 256));
            Eight.spread(Turns.cos(turns), Turns.sin(turns), eight, 0);
            for (int i = 0; i < OWN_ROWS; i++) {
                down[column * DOWN_LINE + top + i] = eight[i];
                down[DOWN_IM + column * DOWN_LINE + top + i] = eight[Eight.SIZE + i];
            }
        }
        float linearGain = order.get(Order.LINEAR_GAIN);
        for (int column = lane; column < COLUMNS; column += LANES) {
            float room = radius * radius - xs[column] * xs[column];
            float beam = xs[COLUMNS + column];
            for (int i = 0; i < OWN_ROWS; i++) {
                int at = column * DOWN_LINE + top + i;
                float re = down[at];
                float im = down[DOWN_IM + at];
                // Squares of half pixels come in quarters, so this is exactly 0 or 1.
                float inside = TornadoMath.max(0f, TornadoMath.min(1f, 4 * (room - ys[top + i] * ys[top + i]) + 1));
                float scale =
                        inside * beam * ys[ROWS + top + i] * (1 / TornadoMath.sqrt(re * re + im * im) - linearGain);
                down[at] = scale * re;
                down[DOWN_IM + at] = scale * im;
            }
        }

        // From the pixels back to the targets, by the conjugate waves.
        float twisted = 0;
        for (int first = 0; first < targets; first = end(exact, state, first, targets)) {
            int end = end(exact, state, first, targets);
            if (exact) {
                for (int entry = part; entry < weightCount(degree, first + line, end); entry += PARTS) {
                    weights[entry * CHUNK + line] =
                            Waves.weightInTile(state, first + line, degree, entry, middleX / radius, middleY / radius);
                }
                context.localBarrier();
                int at = aligned(lane * DOWN_LINE + afresh(top, first));
                for (int i = 0; i < OWN_ROWS; i++) {
                    sums[i] = down[at + i];
                    sums[OWN_ROWS + i] = down[DOWN_IM + at + i];
                    sums[2 * OWN_ROWS + i] = down[LANES * DOWN_LINE + at + i];
                    sums[3 * OWN_ROWS + i] = down[DOWN_IM + LANES * DOWN_LINE + at + i];
                }
                twist(sums, rests, twisted - state.get(State.LAYER_CURVATURE + first));
                twisted = state.get(State.LAYER_CURVATURE + first);
                for (int i = 0; i < OWN_ROWS; i++) {
                    down[at + i] = sums[i];
                    down[DOWN_IM + at + i] = sums[OWN_ROWS + i];
                    down[LANES * DOWN_LINE + at + i] = sums[2 * OWN_ROWS + i];
                    down[DOWN_IM + LANES * DOWN_LINE + at + i] = sums[3 * OWN_ROWS + i];
                }
            }
            if (first + line < end) {
                int column = afresh(part * Eight.SIZE, first);
                for (int i = 0; i < Eight.SIZE; i++) {
                    eight[i] = xs[column + i];
                    eight[Eight.SIZE + i] = xs[2 * COLUMNS + column + i];
                }
                Float8 own = all(0);
                for (int power = degree; power >= 0; power--) {
                    own = Waves.withWeight(own, eight, 1 / radius, weights[2 * power * CHUNK + line]);
                }
                Float8 turns = phase(exact, state, State.TILT_X, first + line, eight, own);
                Eight.spread(Turns.cos(turns), Turns.sin(turns), eight, 0);
                int to = line * ACROSS_LINE + column;
                for (int i = 0; i < Eight.SIZE; i++) {
                    across[to + i] = eight[i];
                    across[ACROSS_IM + to + i] = eight[Eight.SIZE + i];
                }
            }
            context.localBarrier();
            re0 = all(0);
            im0 = all(0);
            re1 = all(0);
            im1 = all(0);
            // A lane beyond the last target has nothing to add.
            int count = COLUMNS * TornadoMath.min(1, TornadoMath.max(0, end - first - 2 * lane));
            for (int column = 0; column < count; column++) {
                int from = aligned(column * DOWN_LINE + afresh(top, first));
                for (int i = 0; i < OWN_ROWS; i++) {
                    eight[i] = down[from + i];
                    eight[OWN_ROWS + i] = down[DOWN_IM + from + i];
                }
                int at = 2 * lane * ACROSS_LINE + column;
                int next = at + ACROSS_LINE;
                re0 = plus(re0, eight, across[at], across[ACROSS_IM + at]);
                im0 = plus(im0, eight, -across[ACROSS_IM + at], across[at]);
                re1 = plus(re1, eight, across[next], across[ACROSS_IM + next]);
                im1 = plus(im1, eight, -across[ACROSS_IM + next], across[next]);
            }
            if (count > 0) {
                for (int i = 0; i < OWN_ROWS; i++) {
                    eight[i] = ys[afresh(top, first) + i];
                    eight[OWN_ROWS + i] = ys[2 * ROWS + afresh(top, first) + i];
                }

                Float8 own0 = all(0);
                Float8 own1 = all(0);
                for (int power = degree; power >= 0; power--) {
                    own0 = Waves.withWeight(own0, eight, 1 / radius, weights[(2 * power + 1) * CHUNK + 2 * lane]);
                    own1 = Waves.withWeight(own1, eight, 1 / radius, weights[(2 * power + 1) * CHUNK + 2 * lane + 1]);
                }
                fold(phase(exact, state, State.TILT_Y, first + 2 * lane, eight, own0), re0, im0, sums, 0);
                fold(phase(exact, state, State.TILT_Y, first + 2 * lane + 1, eight, own1), re1, im1, sums, 2);
                for (int half = 0; half < 2; half++) {
                    squadSums[squad * CHUNK + 2 * lane + half] = sums[2 * half];
                    squadSums[SUMS_IM + squad * CHUNK + 2 * lane + half] = sums[2 * half + 1];
                }
            }
            context.localBarrier();
            if (TornadoMath.min(2 - part, end - first - line) > 0) {
                float sum = 0;
                for (int other = 0; other < SQUADS; other++) {
                    sum += squadSums[part * SUMS_IM + other * CHUNK + line];
                }
                shares.set((2 * tile + part) * padded(targets) + first + line, sum);
            }
        }
        if (item == 0) {
            state.set(State.TILE_STAMPS + tile, order.get(Order.SERIAL));
        }
    }

    /** Returns the first target beyond the chunk that begins here. */
    private static int end(boolean exact, FloatArray state, int first, int targets) {
        return exact ? (int) state.get(State.LAYER_END + first) : TornadoMath.min(first + CHUNK, targets);
    }

    /** A line beyond the chunk's last target needs none. */
    private static int weightCount(int degree, int n, int end) {
        return 2 * (degree + 1) * TornadoMath.min(1, end - n);
    }

    /** Returns a target's phase at eight places across or down the tile, which come with the exact lens's values there. */
    private static Float8 phase(boolean exact, FloatArray state, int tilts, int n, float[] placesAndLens, Float8 own) {
        return exact
                ? Waves.phase(state, tilts, n, placesAndLens, own)
                : Turns.phase(state.get(tilts + n), state.get(State.CURVATURE + n), Eight.of(placesAndLens, 0));
    }

    /** Turns an item's two columns by the lens's rest. */
    private static void twist(float[] sums, float[] rests, float curvature) {
        Waves.turn(sums, 0, Float8.mult(Eight.of(rests, 0), all(curvature)));
        Waves.turn(sums, 2 * Eight.SIZE, Float8.mult(Eight.of(rests, Eight.SIZE), all(curvature)));
    }

    /**
     * The same index, but one that a compiler cannot hoist out of the loop over chunks. Hoisted, each of the dozens of
     * addresses that follow from it would need a register of its own.
     */
    private static int afresh(int index, int first) {
        return index ^ (first >> 30);
    }

    /** Shows a compiler that it may read four words at a time. */
    private static int aligned(int index) {
        return index & -4;
    }

    private static Float8 plus(Float8 sum, float[] eight, float ofRe, float ofIm) {
        return Eight.fused(Eight.of(eight, Eight.SIZE), all(ofIm), Eight.fused(Eight.of(eight, 0), all(ofRe), sum));
    }

    /** Adds up eight rows' sums for one target, each turned back by the target's wave at that row. */
    private static void fold(Float8 turns, Float8 re, Float8 im, float[] into, int at) {
        Float8 cos = Turns.cos(turns);
        Float8 sin = Turns.sin(turns);
        into[at] = Eight.sum(Eight.products(re, cos, im, sin));
        into[at + 1] = Eight.sum(Float8.sub(Float8.mult(im, cos), Float8.mult(re, sin)));
    }
}
