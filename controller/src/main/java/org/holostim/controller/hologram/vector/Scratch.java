package org.holostim.controller.hologram.vector;

/** One thread's working memory. The pupil's field exists only here, a tile at a time. */
final class Scratch {
    /**
     * Unused lines after each array. The hardware prefetcher follows the transform's long strides past an array's end,
     * and if another thread's tile lies there, the cores take its cache lines from each other.
     */
    static final int GUARD_LINES = 256;

    final float[] tile = Layout.lines(Fft64.LINES_NEEDED + GUARD_LINES);
    final byte[] grey = new byte[PhaseOnly.GREY_BYTES];
    float[] waves = new float[0];
    float[] sums = new float[0];

    void fit(int targets) {
        waves = Layout.atLeast(waves, Layout.at(targets + GUARD_LINES));
        sums = Layout.atLeast(sums, Layout.at(targets + GUARD_LINES));
    }
}
