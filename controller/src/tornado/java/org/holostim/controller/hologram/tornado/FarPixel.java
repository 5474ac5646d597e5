package org.holostim.controller.hologram.tornado;

import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.Sums;
import org.holostim.controller.hologram.tornado.Store.Step;
import org.holostim.controller.hologram.tornado.Store.Sum;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/** What happens to a pixel of a row: it is fetched, measured and set by the {@link Projector.Rule}, and put back. */
final class FarPixel {
    private static final float NUDGE = SlmPixel.NUDGE;

    private FarPixel() {}

    /** Takes what the last transform made of {@code z}, and leaves there what the next one needs. */
    static void visit(
            FloatArray step,
            FloatArray store,
            FloatArray weights,
            int visit,
            int group,
            int column,
            float[] z,
            float[] sums) {
        int width = (int) step.get(Step.WIDTH);
        int height = (int) step.get(Step.HEIGHT);
        int plane = group / height;
        int row = group % height;
        int slot = (int) store.get(Store.region(step, Store.TABLES) + Passes.SIZE + Passes.SLOTS + row);
        int field = Store.region(step, Store.ofPlane(plane, Store.FIELD)) + 2 * (slot * width + column);
        if (visit == 0) {
            z[0] = store.get(field);
            z[1] = store.get(field + 1);
        }
        if (visit == 1) {
            int pixel = row * width + column;
            float wanted = store.get(Store.region(step, Store.ofPlane(plane, Store.WANTED)) + pixel);
            int weight = plane * width * height + pixel;
            if (step.get(Step.STARTS) > 0) {
                z[0] = TornadoMath.max(wanted, 0f);
                z[1] = 0;
                weights.set(weight, z[0]);
                Turns.turn(z, step.get(Step.SEEDED) * (float) startLevel(step, plane, pixel) / 256);
            } else {
                impose(step, weights, wanted, weight, z, sums);
            }
        }
        if (visit == 2) {
            store.set(field, z[0]);
            store.set(field + 1, z[1]);
        }
    }

    /** This is the level that {@link Scene#start} draws from the JDK's SplitMix generator, so no phases need to go up. */
    private static int startLevel(FloatArray step, int plane, int pixel) {
        long mixed = pixel + 0x9E3779B97F4A7C15L;
        for (int part = 0; part < 4; part++) {
            mixed += (long) (int) step.get(Step.KEYS + 4 * plane + part) << (16 * part);
        }
        mixed = (mixed ^ ((mixed >> 33) & 0x7FFFFFFFL)) * 0x62A9D9ED799705F5L;
        mixed = (mixed ^ ((mixed >> 28) & 0xFFFFFFFFFL)) * 0xCB24D0A5C88C35B3L;
        return (int) (mixed >> 32) & 255;
    }

    private static void impose(
            FloatArray step, FloatArray weights, float wanted, int weightAt, float[] z, float[] sums) {
        float re = z[0] + NUDGE;
        float im = z[1];
        float intensity = re * re + im * im + NUDGE * NUDGE / 1e6f;
        float factor = wanted < 0 ? step.get(Step.FREE_SHARE) : 0f;
        if (wanted > 0) {
            float came = TornadoMath.sqrt(intensity);
            float weight = weights.get(weightAt);
            float gain = step.get(Step.GAIN);
            if (gain > 0) {
                weight *= step.get(Step.SCALE) * TornadoMath.sqrt(gain * wanted / came);
                weight = TornadoMath.max(
                        wanted / Projector.WEIGHT_RANGE, TornadoMath.min(weight, wanted * Projector.WEIGHT_RANGE));
            }
            weights.set(weightAt, weight);
            factor = weight / came;
            measure(wanted, came, weight, sums);
        } else {
            sums[Sum.ERROR] += TornadoMath.max(0f, intensity * step.get(Step.PER_BRIGHTEST) - Sums.DARK_TOLERANCE);
        }
        // No iteration follows the frame, so the weights give way to what the host may ask for.
        if (step.get(Step.DRAWS) > 0) {
            weights.set(weightAt, intensity);
        }
        z[0] = factor * re;
        z[1] = factor * im;
    }

    private static void measure(float wanted, float came, float weight, float[] sums) {
        float asked = wanted * wanted;
        float intensity = came * came;
        float ratio = intensity / asked;
        sums[Sum.EFFICIENCY] += intensity;
        sums[Sum.OVERLAP] += wanted * came;
        sums[Sum.SQUARES] += intensity * intensity;
        sums[Sum.PRODUCTS] += asked * intensity;
        sums[Sum.WANTED_SQUARES] += asked * asked;
        sums[Sum.WEIGHT_SQUARES] += weight * weight;
        sums[Sum.ERROR] +=
                Sums.DARK_TOLERANCE * TornadoMath.max(0f, TornadoMath.abs(ratio - 1) / Sums.LIT_TOLERANCE - 1);
        sums[Sum.MINUS_LEAST] = TornadoMath.max(sums[Sum.MINUS_LEAST], -ratio);
        sums[Sum.MOST] = TornadoMath.max(sums[Sum.MOST], ratio);
    }
}
