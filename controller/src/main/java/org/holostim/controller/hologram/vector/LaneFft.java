package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.Layout.LANES;
import static org.holostim.controller.hologram.vector.Layout.START;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Unscaled Fourier transforms of any length, one in each lane, by Stockham's passes, which need no reordering. An element is
 * a vector of real parts and then one of imaginary parts.
 */
final class LaneFft {
    static final int ELEMENT = 2 * LANES;

    /**
     * One pass. Butterfly t reads the elements t, t + count and so on.
     *
     * @param firsts where each butterfly's first result goes; the others follow by {@code stride}
     * @param twiddles for each butterfly's results but the first
     * @param roots the cosine and sine of each multiple of a turn over the radix
     */
    @SuppressWarnings("ArrayRecordComponent") // Tables that never change.
    record Pass(int radix, int count, int stride, int[] firsts, float[] twiddles, float[] roots) {}

    private final List<Pass> passes = new ArrayList<>();
    private final int size;

    LaneFft(int size) {
        this.size = size;
        for (int done = 1; done < size; done *= passes.getLast().radix()) {
            int left = size / done;
            int radix = left % 4 == 0
                    ? 4
                    : IntStream.rangeClosed(2, left)
                            .filter(factor -> left % factor == 0)
                            .findFirst()
                            .orElseThrow();
            passes.add(pass(radix, done));
        }
    }

    private Pass pass(int radix, int done) {
        int count = size / radix;
        float[] twiddles = new float[2 * (radix - 1) * count];
        for (int i = 0; i < twiddles.length / 2; i++) {
            int turns = i / (radix - 1) / done * done * (i % (radix - 1) + 1);
            twiddles[2 * i] = (float) StrictMath.cos(Math.TAU * turns / size);
            twiddles[2 * i + 1] = (float) -StrictMath.sin(Math.TAU * turns / size);
        }
        float[] roots = new float[2 * radix];
        for (int k = 0; k < radix; k++) {
            roots[2 * k] = (float) StrictMath.cos(Math.TAU * k / radix);
            roots[2 * k + 1] = (float) StrictMath.sin(Math.TAU * k / radix);
        }
        int[] firsts = IntStream.range(0, count)
                .map(t -> START + ELEMENT * (t % done + t / done * done * radix))
                .toArray();
        return new Pass(radix, count, done * ELEMENT, firsts, twiddles, roots);
    }

    /** Room for so many elements. */
    static float[] elements(int count) {
        return new float[START + count * ELEMENT];
    }

    /** Spoils {@code from} and {@code work}. All three must differ. The inverse is the same with the two parts swapped. */
    void transform(float[] from, float[] to, float[] work, boolean inverse) {
        int re = inverse ? LANES : 0;
        int im = LANES - re;
        float[] x = from;
        for (int left = passes.size() - 1; left >= 0; left--) {
            Pass pass = passes.get(passes.size() - 1 - left);
            float[] y = left % 2 == 0 ? to : work;
            switch (pass.radix()) {
                case 2 -> Butterflies.two(pass, x, y, re, im);
                case 3 -> Butterflies.three(pass, x, y, re, im);
                case 4 -> Butterflies.four(pass, x, y, re, im);
                case 5 -> Butterflies.five(pass, x, y, re, im);
                default -> Butterflies.odd(pass, x, y, re, im);
            }
            x = y;
        }
    }
}
