package org.holostim.sim.optics;

/** Turns whole rows of phases into phasors. Each loop has one store and no call, so that the JIT vectorises it. */
final class Turns {
    /** Adding this to a float rounds it to a whole number. */
    private static final float ROUNDER = 0x1.8p23f;

    private Turns() {}

    /** Gives the cosines and sines to 10⁻⁵, by least-squares fits. It takes the whole turns off the phases. */
    static void phasors(float[] turns, float[] cos, float[] sin) {
        wrap(turns);
        cosines(turns, cos);
        sines(turns, sin);
    }

    private static void wrap(float[] turns) {
        for (int i = 0; i < turns.length; i++) {
            turns[i] -= turns[i] + ROUNDER - ROUNDER;
        }
    }

    private static void cosines(float[] turns, float[] cos) {
        for (int i = 0; i < cos.length; i++) {
            float t = turns[i] * turns[i];
            cos[i] = 0.9999992f
                    + t * (-19.73898f + t * (64.92866f + t * (-85.27162f + t * (58.790493f - t * 21.071106f))));
        }
    }

    private static void sines(float[] turns, float[] sin) {
        for (int i = 0; i < sin.length; i++) {
            float t = turns[i] * turns[i];
            sin[i] = turns[i] * (6.283054f + t * (-41.331123f + t * (81.3655f + t * (-74.47098f + t * 32.7689f))));
        }
    }
}
