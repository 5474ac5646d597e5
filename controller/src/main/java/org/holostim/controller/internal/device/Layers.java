package org.holostim.controller.internal.device;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.kernel.Wavefront;

/**
 * The targets of the exact lens in order of depth, cut into the chunks that a device's kernel takes.
 *
 * <p>What a tile's middle row and column leave out of a target's wave is its curvature times a rest that is the same for
 * all targets. So the kernel turns each chunk's field by that rest times the chunk's middle curvature, and only a target's
 * distance from that middle is an error. A chunk ends early where that would grow too large.
 */
public final class Layers {
    /** A chunk costs about as much as this many targets do in a pass by pixels, however few it holds. */
    private static final int TARGETS_WORTH_A_LAYER = 3;

    /** Up to this many layers, a pass goes by tiles however few targets there are, since a pass by pixels would leave most of a GPU idle. */
    private static final int FREE_LAYERS = 4;

    private final int[] origin;
    private final int[] ends;
    private final float[] curvatures;
    private final boolean suitTiles;

    public Layers(List<Wavefront> wavefronts, TileRests rests, int mostInLayer) {
        origin = IntStream.range(0, wavefronts.size())
                .boxed()
                .sorted(Comparator.comparingDouble(n -> wavefronts.get(n).curvature()))
                .mapToInt(Integer::intValue)
                .toArray();
        double[] sorted = Arrays.stream(origin)
                .mapToDouble(n -> wavefronts.get(n).curvature())
                .toArray();
        ends = new int[sorted.length];
        curvatures = new float[sorted.length];
        int layers = 0;
        for (int first = 0, end = 1; first < sorted.length; first = end++, layers++) {
            while (end < Math.min(sorted.length, first + mostInLayer)
                    && rests.allowsCurvature((sorted[end] - sorted[first]) / 2)) {
                end++;
            }
            Arrays.fill(ends, first, end, end);
            Arrays.fill(curvatures, first, end, (float) ((sorted[first] + sorted[end - 1]) / 2));
        }
        suitTiles = layers <= Math.max(FREE_LAYERS, sorted.length / TARGETS_WORTH_A_LAYER)
                && rests.allowsAberrations(wavefronts);
    }

    /** Returns the caller's number for the target at a place in this order. */
    public int origin(int place) {
        return origin[place];
    }

    /** Returns the first place beyond the layer that holds this one. */
    public int end(int place) {
        return ends[place];
    }

    public float curvature(int place) {
        return curvatures[place];
    }

    /** Says whether a full pass by tiles is both close enough and quicker than one by pixels. */
    public boolean suitTiles() {
        return suitTiles;
    }
}
