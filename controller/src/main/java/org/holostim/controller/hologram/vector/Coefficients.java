package org.holostim.controller.hologram.vector;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.kernel.Wavefront;

/** The loaded wavefronts in single precision, in the kernel's own order, and padded with zeros to whole lines. */
final class Coefficients {
    /** From here on, a strip's tables outgrow the core's own cache. */
    private static final int MANY_TARGETS = 400;

    private static final int DEPTH_SLABS = 8;

    final int count;
    final float[] tiltX;
    final float[] tiltY;
    final float[] curvature;

    /** The caller's index for each of these. */
    final int[] origin;

    final Powers aberrations;

    /** Orders them for the parabola's bands. */
    Coefficients(List<Wavefront> wavefronts) {
        this(
                wavefronts,
                wavefronts.size() < MANY_TARGETS
                        ? IntStream.range(0, wavefronts.size()).toArray()
                        : byFrequency(wavefronts));
    }

    private Coefficients(List<Wavefront> wavefronts, int[] origin) {
        count = wavefronts.size();
        this.origin = origin;
        int padded = Math.ceilDiv(count, Layout.WIDTH) * Layout.WIDTH;
        tiltX = new float[padded];
        tiltY = new float[padded];
        curvature = new float[padded];
        for (int n = 0; n < count; n++) {
            Wavefront wavefront = wavefronts.get(origin[n]);
            tiltX[n] = (float) wavefront.tiltX();
            tiltY[n] = (float) wavefront.tiltY();
            curvature[n] = (float) wavefront.curvature();
        }
        aberrations = new Powers(wavefronts, origin, padded);
    }

    /** Puts the shallowest first, so that in any tile the waves that need more care come last. */
    static Coefficients byDepth(List<Wavefront> wavefronts) {
        long[] keys = new long[wavefronts.size()];
        for (int n = 0; n < keys.length; n++) {
            keys[n] = (long) Float.floatToIntBits(
                                    Math.abs((float) wavefronts.get(n).curvature()))
                            << Integer.SIZE
                    | n;
        }
        return new Coefficients(wavefronts, sorted(keys));
    }

    /** The low half of each key is an index. */
    private static int[] sorted(long[] keys) {
        Arrays.sort(keys);
        int[] indices = new int[keys.length];
        Arrays.setAll(indices, n -> (int) keys[n]);
        return indices;
    }

    /** A drive's real and imaginary parts, in this order. */
    float[] pairs(Phasors drive) {
        if (drive.size() != count) {
            throw new IllegalArgumentException("need a drive for " + count + " targets, got " + drive.size());
        }
        float[] pairs = new float[2 * count];
        for (int n = 0; n < count; n++) {
            pairs[2 * n] = (float) drive.re(origin[n]);
            pairs[2 * n + 1] = (float) drive.im(origin[n]);
        }
        return pairs;
    }

    /** Such pairs, back in the caller's order. */
    Phasors fields(double[] pairs, double scale) {
        var fields = new Phasors(count);
        for (int n = 0; n < count; n++) {
            fields.set(origin[n], scale * pairs[2 * n], scale * pairs[2 * n + 1]);
        }
        return fields;
    }

    /** Targets at one depth and one y share their bins in every band, so in this order a quad reads runs of lines. */
    private static int[] byFrequency(List<Wavefront> wavefronts) {
        double deepest = wavefronts.stream()
                .mapToDouble(wavefront -> Math.abs(wavefront.curvature()))
                .max()
                .orElse(0);
        long[] keys = new long[wavefronts.size()];
        for (int n = 0; n < keys.length; n++) {
            long slab =
                    (long) Math.floor(wavefronts.get(n).curvature() / (deepest + Double.MIN_NORMAL) * DEPTH_SLABS / 2);
            long tilt = Math.round(wavefronts.get(n).tiltY() * 1024);
            keys[n] = ((slab << 16) + tilt) << Integer.SIZE | n;
        }
        return sorted(keys);
    }
}
