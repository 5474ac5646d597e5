package org.holostim.controller.hologram.vector;

/**
 * The two complex matrix products where the time goes, for one quad of tile lines. {@code terms} holds one term for each
 * entry from {@code from} to {@code to}, and {@code lineOf} says where that entry's target lies in a column table.
 */
sealed interface Tiles permits WideTiles, NarrowTiles {
    /** AVX-512 has 32 vector registers; with 16, the wide tile would spill its sums to memory. */
    Tiles BEST = Layout.LANES == 16 ? new WideTiles() : new NarrowTiles();

    /** Sets each of the four lines at {@code quadAt} to the sum, over the entries, of factor times wave. */
    void superpose(float[] terms, int[] lineOf, int from, int to, float[] waves, float[] tile, int quadAt);

    /** The adjoint: adds the four lines, each times its conjugate factor, to each entry's line of {@code sums}. */
    void project(float[] terms, int[] lineOf, int from, int to, float[] tile, int quadAt, float[] sums);
}
