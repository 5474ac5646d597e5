package org.holostim.controller.hologram.tornado;

import static org.holostim.controller.hologram.tornado.Memory.GROUP;
import static org.holostim.controller.hologram.tornado.Memory.LANES;
import static org.holostim.controller.hologram.tornado.Memory.SQUADS;

import org.holostim.controller.hologram.tornado.Memory.Slot;
import org.holostim.controller.hologram.tornado.Store.Step;
import org.holostim.controller.hologram.tornado.Store.Sum;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.ByteArray;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/** The kernel that adds up the rows' sums, always in the same order, and checks that every group before it ran. */
final class Total {
    private Total() {}

    static void total(KernelContext context, FloatArray step, FloatArray store, ByteArray frame, FloatArray report) {
        float[] shares = context.allocateFloatLocalArray(2 * GROUP);
        int sum = TornadoMath.min(context.localIdx, Sum.COUNT - 1);
        int item = context.localIdy * LANES + context.localIdx;
        int planes = (int) step.get(Step.PLANES);
        int rows = planes * (int) step.get(Step.HEIGHT);
        float total = Sum.none(sum);
        for (int row = context.localIdy; row < rows; row += SQUADS) {
            total = Sum.both(sum, total, store.get(Store.ROW_SUMS + row * Sum.COUNT + sum));
        }
        shares[item] = total;
        shares[GROUP + item] = missing(step, store, planes, rows, item);
        context.localBarrier();
        if (item < Sum.COUNT) {
            for (int squad = 1; squad < SQUADS; squad++) {
                total = Sum.both(sum, total, shares[squad * LANES + sum]);
            }
            report.set(sum, total);
        }
        if (item == 0) {
            float missing = 0;
            for (int other = 0; other < GROUP; other++) {
                missing += shares[GROUP + other];
            }
            report.set(Sum.MISSING_STAMPS, missing);
            report.set(Sum.SERIAL, step.get(Step.SERIAL));
            frame.set(0, Slot.frameStamp((int) step.get(Step.SERIAL)));
        }
    }

    private static float missing(FloatArray step, FloatArray store, int planes, int rows, int item) {
        int columns = (int) (step.get(Step.WIDTH) * (1 - step.get(Step.STARTS)));
        float missing = Judge.missing(store, Store.ROW_STAMPS, rows, step.get(Step.SERIAL), item)
                + Judge.missing(store, Store.COLUMN_STAMPS, columns, step.get(Step.SERIAL), item)
                + Judge.missing(
                        store,
                        Store.UPLOAD_STAMPS,
                        Store.ON_SLM * Store.UPLOAD_GROUPS,
                        step.get(Step.APERTURE_SERIAL),
                        item);
        for (int plane = 0; plane < planes; plane++) {
            missing += Judge.missing(
                    store,
                    Store.UPLOAD_STAMPS + Store.ofPlane(plane, Store.WANTED) * Store.UPLOAD_GROUPS,
                    Store.UPLOAD_GROUPS,
                    step.get(Step.SCENE_SERIAL),
                    item);
        }
        return missing;
    }
}
