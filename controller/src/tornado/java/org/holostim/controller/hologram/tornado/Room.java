package org.holostim.controller.hologram.tornado;

/**
 * What the picture kernels' arrays can hold. They are made once, so that no scene compiles or allocates anything.
 *
 * @param side the longest line that can be transformed
 * @param pixels in one plane
 */
record Room(int side, int pixels, int planes) {
    /** TornadoVM takes no array of 2 GB, and a card should have memory left for its other work. */
    private static final long MOST_BYTES = 1L << 30;

    /** A stack needs this many planes, and so does the check of a device. */
    private static final int FEWEST_PLANES = 2;

    /** Returns the floats in one region of {@link Store}. */
    int region() {
        return Math.max(pixels, Store.TABLES_SIZE);
    }

    long floats() {
        return Store.REGIONS + (long) region() * (Store.FIRST_PLANE + Store.IN_PLANE * planes);
    }

    long bytes() {
        return Float.BYTES * floats();
    }

    /** Gives up planes until it fits in one of a device's arrays. */
    Room within(long arrayBytes) {
        return planes <= FEWEST_PLANES || bytes() <= Math.min(arrayBytes, MOST_BYTES)
                ? this
                : new Room(side, pixels, planes - 1).within(arrayBytes);
    }
}
