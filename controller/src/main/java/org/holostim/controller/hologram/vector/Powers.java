package org.holostim.controller.hologram.vector;

import java.util.List;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.controller.internal.optics.Monomials;

/** The targets' own aberrations, as the weights of {@link Monomials}. */
final class Powers {
    /** It is −1 if no target has an aberration. */
    final int degree;

    /** Each power has a row, with every target's weight in turns. */
    final float[][] turns;

    /** Each power of v has those of its rows end to end, by the power of u. */
    final float[][] byPowerOfV;

    /** The targets come in the order of {@code origin}, and each row is {@code padded} long. */
    Powers(List<Wavefront> wavefronts, int[] origin, int padded) {
        degree = Monomials.degree(wavefronts);
        turns = new float[Monomials.count(degree)][padded];
        double[] weights = new double[turns.length];
        for (int n = 0; n < origin.length; n++) {
            Monomials.correction(wavefronts.get(origin[n]), weights);
            for (int power = 0; power < weights.length; power++) {
                turns[power][n] = (float) weights[power];
            }
        }
        byPowerOfV = new float[degree + 1][];
        for (int ofV = 0; ofV <= degree; ofV++) {
            byPowerOfV[ofV] = new float[(degree + 1 - ofV) * padded];
            for (int ofU = 0; ofU + ofV <= degree; ofU++) {
                System.arraycopy(turns[Monomials.index(ofU, ofV)], 0, byPowerOfV[ofV], ofU * padded, padded);
            }
        }
    }
}
