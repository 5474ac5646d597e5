package org.holostim.controller.hologram.tornado;

import java.util.stream.IntStream;
import org.holostim.controller.hologram.picture.Scene;

/**
 * The tables of a Fourier transform of one length, for {@link Lines}. Its passes work in place and so leave the terms in a
 * scrambled order, which the inverse undoes by taking the same passes backwards.
 */
final class Passes {
    static final int COUNT = 0;

    /** Each pass has its radix, and then the distance between the inputs of a butterfly. */
    static final int PASSES = 1;

    private static final int MOST_PASSES = 12;

    /** These are the cosine and the negated sine of each multiple of a turn over the length. */
    static final int ROOTS = PASSES + 2 * MOST_PASSES;

    /** This says where the term for each place along the centred picture ends up. */
    static final int SLOTS = ROOTS + 2 * Lines.LONG;

    static final int SIZE = SLOTS + Lines.LONG;

    private Passes() {}

    static void write(int length, float[] tables, int at) {
        int[] slots = new int[length];
        int passes = 0;
        for (int left = length; left > 1; passes++) {
            int radix = radix(left);
            for (int term = 0; term < length; term++) {
                slots[term] += term / (length / left) % radix * (left / radix);
            }
            left /= radix;
            tables[at + PASSES + 2 * passes] = (float) radix;
            tables[at + PASSES + 2 * passes + 1] = (float) left;
        }
        tables[at + COUNT] = (float) passes;
        for (int term = 0; term < length; term++) {
            tables[at + ROOTS + 2 * term] = (float) StrictMath.cos(Math.TAU * term / length);
            tables[at + ROOTS + 2 * term + 1] = (float) -StrictMath.sin(Math.TAU * term / length);
            tables[at + SLOTS + Scene.centred(term, length)] = (float) slots[term];
        }
    }

    /** Odd factors come last, where neighbouring items are a radix apart and so read different banks of local memory. */
    private static int radix(int left) {
        return left % 4 == 0
                ? 4
                : IntStream.rangeClosed(2, left)
                        .filter(factor -> left % factor == 0)
                        .findFirst()
                        .orElseThrow();
    }
}
