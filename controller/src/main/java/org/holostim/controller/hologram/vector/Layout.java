package org.holostim.controller.hologram.vector;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import org.holostim.controller.hologram.kernel.Dealing;

/**
 * How the kernel's arrays are laid out. Everything is made of lines: 32 complex numbers, real parts first. A line of a
 * tile is one row of a strip of pixels; a line of a column table is one target's wave across that strip.
 */
final class Layout {
    /** At most 512 bits, so that a line's 32 real parts are at least two vectors. */
    static final VectorSpecies<Float> FLOATS =
            FloatVector.SPECIES_PREFERRED.length() > 16 ? FloatVector.SPECIES_512 : FloatVector.SPECIES_PREFERRED;

    static final int LANES = FLOATS.length();
    static final int WIDTH = Dealing.STRIP_COLUMNS;
    static final int LINE = 2 * WIDTH;

    /** Floats in one term: the factors of one target for the four lines of a quad, real parts first. */
    static final int TERM = 2 * Dealing.QUAD_ROWS;

    /** With the launcher's 64-byte object alignment, element 12 of a float array begins a cache line. */
    static final int START = 12;

    /** Adding this to a float under 2²² rounds it to an integer, which then lies in the low bits. */
    static final float ROUNDER = 12_582_912f;

    private Layout() {}

    static float[] lines(int count) {
        return new float[at(count)];
    }

    static int at(int line) {
        return START + line * LINE;
    }

    /** The same array when it is long enough, so that frames allocate nothing once the largest pattern has been seen. */
    static float[] atLeast(float[] array, int length) {
        return array.length >= length ? array : new float[length + Math.min(length / 4, 16_384)];
    }
}
