package org.holostim.drivers.device;

import java.util.Arrays;
import java.util.List;
import java.util.function.LongToDoubleFunction;

/**
 * The samples of one analog line. They are computed when they are read, so a track of ten minutes is no larger than one of
 * a millisecond. A track never changes, and any thread may read it.
 */
public interface Track {
    long samples();

    double at(long sample);

    /** A later sample before which the value does not change. It may be the very next one, or the end. */
    long steadyUntil(long sample);

    /** Copies {@code count} samples, from {@code first} on. */
    default void fill(long first, double[] into, int offset, int count) {
        for (int i = 0; i < count; ) {
            int steady = (int) Math.min(count, steadyUntil(first + i) - first);
            Arrays.fill(into, offset + i, offset + steady, at(first + i));
            i = steady;
        }
    }

    static Track level(double value, long samples) {
        if (!Double.isFinite(value) || samples < 0) {
            throw new IllegalArgumentException("cannot hold " + value + " for " + samples + " samples");
        }
        return new Tracks.Level(value, samples);
    }

    /** The caller gives up the array. */
    static Track of(double[] values) {
        return computed(values.length, sample -> values[(int) sample]);
    }

    static Track computed(long samples, LongToDoubleFunction value) {
        return new Tracks.Computed(samples, value);
    }

    static Track chain(List<Track> parts) {
        return new Tracks.Chain(parts);
    }

    static Track chain(Track... parts) {
        return chain(List.of(parts));
    }

    /** Repeats {@code cycle} until there are so many samples. */
    static Track loop(Track cycle, long samples) {
        return new Tracks.Loop(cycle, samples);
    }
}
