package org.holostim.sim.internal.oracle;

import java.util.Arrays;
import java.util.List;

/** Tries a soma at every node of a fine lattice. */
final class SomaLattice {
    private static final int STEPS_IN_A_RADIUS = 5;

    /** The lattice repeats after this many nodes, which must span all light that is looked at. */
    private static final int SIDE = 256;

    private static final int PLANES = 64;

    private final float[] shares = new float[SIDE * SIDE * PLANES];
    private int[] touched = new int[1024];

    /** The most that any holds. */
    double fullest(List<Speck> specks, double diameterUm) {
        double stepUm = diameterUm / 2 / STEPS_IN_A_RADIUS;
        // A hair under the radius, since foci a whole diameter apart are in no one soma.
        double radius2 = Math.pow(STEPS_IN_A_RADIUS * 0.98, 2);
        int count = 0;
        float most = 0;
        for (Speck speck : specks) {
            double x = speck.at().xUm() / stepUm;
            double y = speck.at().yUm() / stepUm;
            double z = speck.at().zUm() / stepUm;
            if (Math.max(Math.abs(x), Math.abs(y)) > SIDE / 2.0 - STEPS_IN_A_RADIUS || speck.share() <= 0) {
                continue;
            }
            for (int k = (int) Math.ceil(z - STEPS_IN_A_RADIUS); k <= z + STEPS_IN_A_RADIUS; k++) {
                for (int j = (int) Math.ceil(y - STEPS_IN_A_RADIUS); j <= y + STEPS_IN_A_RADIUS; j++) {
                    double left2 = radius2 - (k - z) * (k - z) - (j - y) * (j - y);
                    double half = left2 < 0 ? -1 : Math.sqrt(left2);
                    for (int i = (int) Math.ceil(x - half); i <= x + half; i++) {
                        int node = ((k & (PLANES - 1)) * SIDE + (j & (SIDE - 1))) * SIDE + (i & (SIDE - 1));
                        if (shares[node] == 0) {
                            touched = count < touched.length ? touched : Arrays.copyOf(touched, 2 * count);
                            touched[count++] = node;
                        }
                        shares[node] += (float) speck.share();
                        most = Math.max(most, shares[node]);
                    }
                }
            }
        }
        for (int i = 0; i < count; i++) {
            shares[touched[i]] = 0;
        }
        return most;
    }
}
