package org.holostim.controller.hologram.tornado;

import static org.holostim.controller.hologram.tornado.Memory.GROUP;
import static org.holostim.controller.hologram.tornado.Memory.LANES;
import static org.holostim.controller.hologram.tornado.Memory.SQUADS;

import org.holostim.controller.hologram.tornado.Memory.Order;
import org.holostim.controller.hologram.tornado.Memory.State;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/** The kernel that adds up the tiles' shares of each field, always in the same order. A lane takes one target. */
final class Gather {
    private Gather() {}

    static void gather(KernelContext context, FloatArray order, FloatArray shares, FloatArray state) {
        float[] sums = context.allocateFloatLocalArray(2 * GROUP);
        int lane = context.localIdx;
        int squad = context.localIdy;
        int n = context.groupIdy * LANES + lane;
        int padded = Sweep.padded((int) order.get(Order.TARGETS));
        int tiles = (int) order.get(Order.TILES);
        float re = 0;
        float im = 0;
        for (int tile = squad; tile < tiles; tile += SQUADS) {
            re += shares.get(2 * tile * padded + n);
            im += shares.get((2 * tile + 1) * padded + n);
        }
        sums[squad * LANES + lane] = re;
        sums[GROUP + squad * LANES + lane] = im;
        context.localBarrier();
        // The first squad finishes the real parts, and the second the imaginary ones.
        if (squad < 2) {
            float sum = 0;
            for (int other = 0; other < SQUADS; other++) {
                sum += sums[squad * GROUP + other * LANES + lane];
            }
            finish(order, state, sum, squad * State.IM + n);
        }
        if (squad + lane == 0) {
            state.set(State.GATHER_STAMPS + context.groupIdy, order.get(Order.SERIAL));
        }
    }

    private static void finish(FloatArray order, FloatArray state, float sum, int at) {
        float field = order.get(Order.SCALE) * sum + order.get(Order.LINEAR_GAIN) * state.get(State.DRIVE + at);
        if (order.get(Order.CALIBRATES) > 0) {
            state.set(State.CORRECTION + at, state.get(State.FIELDS + at) - field);
        } else if (order.get(Order.REHEARSES) > 0) {
            state.set(State.FIELDS + at, field + state.get(State.CORRECTION + at));
        } else {
            state.set(State.FIELDS + at, field);
        }
    }
}
