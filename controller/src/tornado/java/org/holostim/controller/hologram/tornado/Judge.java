package org.holostim.controller.hologram.tornado;

import static org.holostim.controller.hologram.tornado.Memory.GROUP;

import org.holostim.controller.hologram.Figures;
import org.holostim.controller.hologram.tornado.Memory.Order;
import org.holostim.controller.hologram.tornado.Memory.Report;
import org.holostim.controller.hologram.tornado.Memory.Slot;
import org.holostim.controller.hologram.tornado.Memory.State;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.ByteArray;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/** The kernel that sums a pass's {@link Figures}, files it in its slot, and checks that every group before it ran. */
final class Judge {
    // Six sums, and then two extremes.
    private static final int EFFICIENCY = 0;
    private static final int GAIN = 1;
    private static final int OVERLAP = 2;
    private static final int ALIGNED = 3;
    private static final int LEAD_SQUARES = 4;
    private static final int MISSING = 5;
    private static final int LEAST = 6;
    private static final int MOST = 7;
    private static final int TOTALS = 8;

    private Judge() {}

    static void judge(
            KernelContext context,
            FloatArray order,
            FloatArray state,
            FloatArray slots,
            ByteArray frames,
            FloatArray report) {
        float[] shared = context.allocateFloatLocalArray(TOTALS * GROUP);
        float[] sums = new float[TOTALS];
        int item = context.localIdx;
        int targets = (int) order.get(Order.TARGETS);
        int slot = Slot.SIZE * (int) order.get(Order.SLOT);
        float serial = order.get(Order.SERIAL);
        for (int i = 0; i < TOTALS; i++) {
            sums[i] = 0;
        }
        sums[LEAST] = 1e30f;
        sums[MISSING] = missing(state, State.STEER_STAMP, 1, serial, item)
                + missing(
                        state,
                        State.LOAD_STAMPS,
                        (targets + Memory.BATCH - 1) / Memory.BATCH,
                        order.get(Order.LOAD_SERIAL),
                        item)
                + missing(state, State.TILE_STAMPS, (int) order.get(Order.TILES), serial, item)
                + missing(state, State.GATHER_STAMPS, (targets + Memory.LANES - 1) / Memory.LANES, serial, item);
        for (int n = item; n < targets; n += GROUP) {
            add(state, n, sums, slots, slot + Slot.FIRST + Slot.PER_TARGET * n);
        }
        // The upper half of the items hands its totals to the lower half, until one is left.
        for (int half = GROUP / 2; half > 0; half /= 2) {
            for (int i = 0; i < TOTALS; i++) {
                shared[i * GROUP + item] = sums[i];
            }
            context.localBarrier();
            if (item < half) {
                for (int i = 0; i <= MISSING; i++) {
                    sums[i] += shared[i * GROUP + item + half];
                }
                sums[LEAST] = TornadoMath.min(sums[LEAST], shared[LEAST * GROUP + item + half]);
                sums[MOST] = TornadoMath.max(sums[MOST], shared[MOST * GROUP + item + half]);
            }
            context.localBarrier();
        }
        if (item == 0) {
            float gain = sums[GAIN];
            state.set(State.GAIN, gain);
            slots.set(slot + Slot.SERIAL, serial);
            frames.set(Slot.FRAME_HEADER * (int) order.get(Order.FRAME_BLOCK), Slot.frameStamp((int) serial));
            report.set(Report.SERIAL, serial);
            report.set(Report.MISSING_STAMPS, sums[MISSING]);
            report.set(Report.EFFICIENCY, sums[EFFICIENCY]);
            report.set(Report.UNIFORMITY, 2 * sums[LEAST] / (sums[LEAST] + sums[MOST]));
            report.set(Report.OVERLAP, sums[OVERLAP]);
            // The square multiplied out, in which the wanted amplitudes' squares sum to 1.
            report.set(Report.MISFIT, sums[EFFICIENCY] - 2 * gain * sums[ALIGNED] + gain * gain);
            report.set(Report.LEAD_SQUARES, sums[LEAD_SQUARES]);
        }
    }

    /** Counts an item's share of the stamps that do not bear a serial number. */
    static float missing(FloatArray state, int stamps, int count, float serial, int item) {
        float missing = 0;
        for (int i = item; i < count; i += GROUP) {
            missing += TornadoMath.min(TornadoMath.abs(state.get(stamps + i) - serial), 1f);
        }
        return missing;
    }

    private static void add(FloatArray state, int n, float[] sums, FloatArray slots, int at) {
        float re = state.get(State.DRIVE + n);
        float im = state.get(State.DRIVE + State.IM + n);
        float fieldRe = state.get(State.FIELDS + n);
        float fieldIm = state.get(State.FIELDS + State.IM + n);
        float wanted = state.get(State.WANTED + n);
        float intensity = fieldRe * fieldRe + fieldIm * fieldIm;
        float overlap = fieldRe * re + fieldIm * im;
        float lead = Steer.lead(re, im, fieldRe, fieldIm);
        sums[EFFICIENCY] += intensity;
        sums[GAIN] += wanted * TornadoMath.sqrt(intensity);
        sums[OVERLAP] += overlap;
        sums[ALIGNED] += wanted * overlap / TornadoMath.sqrt(re * re + im * im + 1e-30f);
        sums[LEAD_SQUARES] += intensity * lead * lead;
        sums[LEAST] = TornadoMath.min(sums[LEAST], intensity / (wanted * wanted));
        sums[MOST] = TornadoMath.max(sums[MOST], intensity / (wanted * wanted));
        slots.set(at, re);
        slots.set(at + 1, im);
        slots.set(at + 2, fieldRe);
        slots.set(at + 3, fieldIm);
    }
}
