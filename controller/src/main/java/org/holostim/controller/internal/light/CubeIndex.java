package org.holostim.controller.internal.light;

import java.util.Arrays;

/** A hash table of the cubes of a lattice that something has been put in, so that empty space costs nothing. */
final class CubeIndex {
    /** Cubes this far apart along an axis share an entry. That is metres, and no engine reaches so far. */
    private static final int BITS = 21;

    private static final long MASK = (1L << BITS) - 1;

    private long[] keys = new long[16];
    private int[] slots = new int[32];
    private int size;

    static long key(long x, long y, long z) {
        return (x & MASK) | ((y & MASK) << BITS) | ((z & MASK) << (2 * BITS));
    }

    /** Where a cube lies along one axis, in cubes. */
    static long along(long key, int axis) {
        return key << (Long.SIZE - BITS * (axis + 1)) >> (Long.SIZE - BITS);
    }

    /** Goes by one cube, up or down as {@code sense} is 1 or −1, along each axis whose bit is set. */
    static long neighbour(long key, int axes, int sense) {
        return key(
                along(key, 0) + (long) sense * (axes & 1),
                along(key, 1) + (long) sense * (axes >> 1 & 1),
                along(key, 2) + (long) sense * (axes >> 2));
    }

    /** Returns the cube's number. They count from 0, in the order in which they were first put. */
    int put(long key) {
        int slot = slot(key);
        if (slots[slot] > 0) {
            return slots[slot] - 1;
        }
        if (size == keys.length) {
            keys = Arrays.copyOf(keys, 2 * size);
            slots = new int[4 * size];
            for (int cube = 0; cube < size; cube++) {
                slots[slot(keys[cube])] = cube + 1;
            }
            slot = slot(key);
        }
        keys[size] = key;
        slots[slot] = ++size;
        return size - 1;
    }

    /** Returns −1 for a cube that was never put. */
    int find(long key) {
        return slots[slot(key)] - 1;
    }

    private int slot(long key) {
        int slot = (int) ((key * 0x9E3779B97F4A7C15L) >>> (Long.numberOfLeadingZeros(slots.length) + 1));
        while (slots[slot] > 0 && keys[slots[slot] - 1] != key) {
            slot = (slot + 1) & (slots.length - 1);
        }
        return slot;
    }

    long keyOf(int cube) {
        return keys[cube];
    }

    int size() {
        return size;
    }
}
