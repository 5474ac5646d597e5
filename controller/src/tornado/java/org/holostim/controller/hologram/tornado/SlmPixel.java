package org.holostim.controller.hologram.tornado;

import org.holostim.controller.hologram.tornado.Store.Step;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.ByteArray;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/**
 * What happens to a pixel of a column around its transforms. Each plane's column is brought to the SLM and added through
 * its lens, the SLM keeps the phase, and the result goes back to each plane in turn.
 */
final class SlmPixel {
    /** This gives waves that cancel exactly a phase. */
    static final float NUDGE = 1e-15f;

    private SlmPixel() {}

    /** Takes what the last transform made of {@code z}, and leaves there what the next one needs. */
    static void visit(FloatArray step, FloatArray store, ByteArray frame, int visit, int column, int row, float[] z) {
        int planes = (int) step.get(Step.PLANES);
        int pixel = row * (int) step.get(Step.WIDTH) + column;
        int inColumns = column * (int) step.get(Step.HEIGHT) + row;
        int onSlm = Store.region(step, Store.ON_SLM) + 2 * inColumns;
        if (TornadoMath.min(visit, planes + 1 - visit) > 0) {
            defocus(step, store, visit - 1, 1, inColumns, z);
            if (visit > 1) {
                z[0] += store.get(onSlm);
                z[1] += store.get(onSlm + 1);
            }
            if (visit == planes) {
                keepPhase(step, store.get(Store.region(step, Store.BEAM) + inColumns), frame, pixel, z);
            }
            if (planes > 1) {
                store.set(onSlm, z[0]);
                store.set(onSlm + 1, z[1]);
            }
        }
        if (visit > planes) {
            int field = Store.region(step, Store.ofPlane(visit - planes - 1, Store.FIELD)) + 2 * pixel;
            store.set(field, z[0]);
            store.set(field + 1, z[1]);
        }
        if (visit < planes) {
            int field = Store.region(step, Store.ofPlane(visit, Store.FIELD)) + 2 * pixel;
            z[0] = store.get(field);
            z[1] = store.get(field + 1);
        }
        if (TornadoMath.min(visit + 1 - planes, 2 * planes - visit) > 0) {
            if (visit > planes) {
                z[0] = store.get(onSlm);
                z[1] = store.get(onSlm + 1);
            }
            defocus(step, store, visit - planes, -1, inColumns, z);
        }
    }

    private static void defocus(FloatArray step, FloatArray store, int plane, float sign, int inColumns, float[] z) {
        if (step.get(Step.USES_LENSES) > 0) {
            Turns.turn(
                    z,
                    sign * step.get(Step.CURVATURES + plane) * store.get(Store.region(step, Store.LENS) + inColumns));
        }
    }

    private static void keepPhase(FloatArray step, float beam, ByteArray frame, int pixel, float[] z) {
        float re = z[0] + NUDGE;
        float im = z[1];
        float scale = beam / TornadoMath.sqrt(re * re + im * im + NUDGE * NUDGE / 1e6f);
        z[0] = scale * re;
        z[1] = scale * im;
        if (step.get(Step.DRAWS) > 0) {
            float level = Turns.greyLevel(re, im);
            frame.set(Store.FRAME_HEADER + pixel, (byte) (int) level);
            z[0] = beam;
            z[1] = 0;
            Turns.turn(z, level / 256);
        }
    }
}
