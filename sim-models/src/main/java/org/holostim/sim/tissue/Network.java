package org.holostim.sim.tissue;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;

/**
 * The network of Schuck et al.: Izhikevich neurons, four in five excitatory, all randomly connected and driven by thalamic
 * noise. The paper's synaptic strengths are those of Izhikevich's network of 1000, so a tissue with fewer cells is part of
 * one that large.
 */
final class Network {
    private static final int USUAL_SIZE = 1000;
    private static final double PEAK_MV = 30;

    private final SplittableRandom random;
    private final int size;
    private final double[] recoveryRate;
    private final double[] sensitivity;
    private final double[] resetMv;
    private final double[] recoveryJump;
    private final double[] mv;
    private final double[] recovery;
    private final float[][] synapses;
    private final float[] input;

    Network(int cells, long seed) {
        random = new SplittableRandom(seed);
        size = Math.max(cells, USUAL_SIZE);
        recoveryRate = new double[size];
        sensitivity = new double[size];
        resetMv = new double[size];
        recoveryJump = new double[size];
        mv = new double[size];
        recovery = new double[size];
        synapses = new float[size][size];
        input = new float[size];
        for (int n = 0; n < size; n++) {
            // From regular spiking to chattering, and from low-threshold to fast spiking.
            double kind = random.nextDouble();
            boolean excitatory = isExcitatory(n);
            recoveryRate[n] = excitatory ? 0.02 : 0.02 + 0.08 * kind;
            sensitivity[n] = excitatory ? 0.2 : 0.25 - 0.05 * kind;
            resetMv[n] = excitatory ? -65 + 15 * kind * kind : -65;
            recoveryJump[n] = excitatory ? 8 - 6 * kind * kind : 2;
            mv[n] = -65;
            recovery[n] = sensitivity[n] * mv[n];
            for (int to = 0; to < size; to++) {
                synapses[n][to] = (float) ((excitatory ? 0.5 : -1) * random.nextDouble() * USUAL_SIZE / size);
            }
        }
    }

    static boolean isExcitatory(int neuron) {
        return neuron % 5 != 4;
    }

    /** One millisecond. The first neurons get a further current each. */
    void step(double[] currents, IntConsumer fired) {
        Arrays.fill(input, 0);
        for (int n = 0; n < size; n++) {
            if (mv[n] >= PEAK_MV) {
                mv[n] = resetMv[n];
                recovery[n] += recoveryJump[n];
                float[] out = synapses[n];
                for (int to = 0; to < size; to++) {
                    input[to] += out[to];
                }
                fired.accept(n);
            }
        }
        for (int n = 0; n < size; n++) {
            double drive = input[n]
                    + (isExcitatory(n) ? 5 : 2) * random.nextGaussian()
                    + (n < currents.length ? currents[n] : 0);
            // Two half steps, as in the original. The cap keeps a strong light's overshoot out of the recovery.
            for (int half = 0; half < 2; half++) {
                mv[n] = Math.min(PEAK_MV, mv[n] + 0.5 * (0.04 * mv[n] * mv[n] + 5 * mv[n] + 140 - recovery[n] + drive));
            }
            recovery[n] += recoveryRate[n] * (sensitivity[n] * mv[n] - recovery[n]);
        }
    }
}
