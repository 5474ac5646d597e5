package org.holostim.controller.hologram.tornado;

import org.holostim.controller.hologram.tornado.Memory.Batch;
import org.holostim.controller.hologram.tornado.Memory.State;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/** The kernel that files a batch of targets. */
final class Load {
    private Load() {}

    static void load(KernelContext context, FloatArray batch, FloatArray state) {
        int item = context.localIdx;
        int first = (int) batch.get(Batch.FIRST);
        int n = first + item;
        state.set(State.TILT_X + n, batch.get(Batch.TILT_X + item));
        state.set(State.TILT_Y + n, batch.get(Batch.TILT_Y + item));
        state.set(State.CURVATURE + n, batch.get(Batch.CURVATURE + item));
        state.set(State.WANTED + n, batch.get(Batch.WANTED + item));
        state.set(State.DRIVE + n, batch.get(Batch.DRIVE_RE + item));
        state.set(State.DRIVE + State.IM + n, batch.get(Batch.DRIVE_IM + item));
        state.set(State.TURN + n, 0);
        int runs = (int) batch.get(Batch.LENS_RUNS);
        for (int run = 0; run < runs; run++) {
            state.set(
                    State.LAYER_END + run * Memory.CAPACITY + n,
                    batch.get(Batch.LAYER_END + run * Memory.BATCH + item));
        }
        if (item == 0) {
            state.set(State.LOAD_STAMPS + first / Memory.BATCH, batch.get(Batch.SERIAL));
        }
    }
}
