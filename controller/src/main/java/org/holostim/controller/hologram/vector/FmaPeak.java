package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.Layout.*;

import jdk.incubator.vector.FloatVector;

/** Measures how fast this machine can multiply and add in single precision, on the kernel's vectors. */
public final class FmaPeak {
    private static final int CHAINS = 12;
    private static final int ROUNDS = 20_000;
    private static final int TASKS_PER_THREAD = 40;

    private FmaPeak() {}

    /** The best of many short runs, since interruptions can only make one slower. */
    public static double flopsPerSecond(int threads, int runs) {
        int tasks = threads * TASKS_PER_THREAD;
        float[][] sinks = new float[threads][CHAINS * LANES];
        long bestNanos = Long.MAX_VALUE;
        try (var crew = new Crew(threads)) {
            for (int run = 0; run < runs; run++) {
                long start = System.nanoTime();
                crew.run(tasks, (_, member) -> chains(sinks[member]));
                bestNanos = Math.min(bestNanos, System.nanoTime() - start);
            }
        }
        return 2e9 * LANES * CHAINS * ROUNDS * tasks / bestNanos;
    }

    /** Twelve independent chains keep two four-cycle units busy, and fit in sixteen registers. */
    private static void chains(float[] sink) {
        var x = FloatVector.broadcast(FLOATS, 1e-3f);
        var y = FloatVector.broadcast(FLOATS, 1e-4f);
        var s0 = FloatVector.fromArray(FLOATS, sink, 0);
        var s1 = FloatVector.fromArray(FLOATS, sink, LANES);
        var s2 = FloatVector.fromArray(FLOATS, sink, 2 * LANES);
        var s3 = FloatVector.fromArray(FLOATS, sink, 3 * LANES);
        var s4 = FloatVector.fromArray(FLOATS, sink, 4 * LANES);
        var s5 = FloatVector.fromArray(FLOATS, sink, 5 * LANES);
        var s6 = FloatVector.fromArray(FLOATS, sink, 6 * LANES);
        var s7 = FloatVector.fromArray(FLOATS, sink, 7 * LANES);
        var s8 = FloatVector.fromArray(FLOATS, sink, 8 * LANES);
        var s9 = FloatVector.fromArray(FLOATS, sink, 9 * LANES);
        var s10 = FloatVector.fromArray(FLOATS, sink, 10 * LANES);
        var s11 = FloatVector.fromArray(FLOATS, sink, 11 * LANES);
        for (int round = 0; round < ROUNDS; round++) {
            s0 = x.fma(y, s0);
            s1 = x.fma(y, s1);
            s2 = x.fma(y, s2);
            s3 = x.fma(y, s3);
            s4 = x.fma(y, s4);
            s5 = x.fma(y, s5);
            s6 = x.fma(y, s6);
            s7 = x.fma(y, s7);
            s8 = x.fma(y, s8);
            s9 = x.fma(y, s9);
            s10 = x.fma(y, s10);
            s11 = x.fma(y, s11);
        }
        s0.intoArray(sink, 0);
        s1.intoArray(sink, LANES);
        s2.intoArray(sink, 2 * LANES);
        s3.intoArray(sink, 3 * LANES);
        s4.intoArray(sink, 4 * LANES);
        s5.intoArray(sink, 5 * LANES);
        s6.intoArray(sink, 6 * LANES);
        s7.intoArray(sink, 7 * LANES);
        s8.intoArray(sink, 8 * LANES);
        s9.intoArray(sink, 9 * LANES);
        s10.intoArray(sink, 10 * LANES);
        s11.intoArray(sink, 11 * LANES);
    }
}
