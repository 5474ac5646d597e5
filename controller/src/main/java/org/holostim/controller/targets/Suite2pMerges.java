package org.holostim.controller.targets;

import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.holostim.controller.formats.internal.Node;

/**
 * Finds the ROIs that have been merged into another. Suite2p keeps them, and before version 1.0 keeps them accepted. It
 * marks each with inmerge, but clears that mark whenever the folder is opened again, so the merged ROI's own list, imerge,
 * counts too.
 */
final class Suite2pMerges {
    /** Each is sought through all the ROIs before it. */
    private static final int MAX_MERGES = 1000;

    private Suite2pMerges() {}

    static BitSet parts(List<Node> stat) {
        var parts = new BitSet();
        Map<Integer, BitSet> merges = new LinkedHashMap<>();
        long[] firstPixels = new long[0];
        for (int n = 0; n < stat.size(); n++) {
            double into = stat.get(n).number("inmerge").orElse(0.0);
            if (into > 0 && into < stat.size()) {
                parts.set(n);
            }
            int merged = n;
            int[] listed = Arrays.stream(stat.get(n).values("imerge"))
                    .filter(part -> part >= 0 && part < merged)
                    .mapToInt(part -> (int) part)
                    .distinct()
                    .toArray();
            if (listed.length == 0) {
                continue;
            }
            if (merges.size() == MAX_MERGES) {
                throw new IllegalArgumentException("has more than the limit of " + MAX_MERGES + " merged ROIs");
            }
            if (merges.isEmpty()) {
                firstPixels = stat.stream()
                        .mapToLong(roi -> pixels(roi).findFirst().orElse(-1))
                        .toArray();
            }
            BitSet own = renumbered(listed, n, stat, firstPixels);
            // Merging again lists the first parts once more, and leaves the earlier merged ROI unmarked.
            merges.forEach((earlier, earlierParts) -> {
                if (earlierParts.intersects(own)) {
                    parts.set(earlier);
                }
            });
            merges.put(n, own);
            parts.or(own);
        }
        return parts;
    }

    /** Drawn ROIs and earlier planes are put in front of the others, and imerge is not renumbered. The pixels show by how much. */
    private static BitSet renumbered(int[] listed, int merged, List<Node> stat, long[] firstPixels) {
        Set<Long> whole = pixels(stat.get(merged)).boxed().collect(Collectors.toSet());
        int shift = IntStream.range(0, merged - Arrays.stream(listed).max().orElseThrow())
                .filter(by -> Arrays.stream(listed).allMatch(part -> whole.contains(firstPixels[part + by]))
                        && Arrays.stream(listed)
                                .allMatch(part -> pixels(stat.get(part + by)).allMatch(whole::contains)))
                .findFirst()
                .orElse(0);
        var parts = new BitSet();
        Arrays.stream(listed).forEach(part -> parts.set(part + shift));
        return parts;
    }

    private static LongStream pixels(Node roi) {
        double[] x = roi.values("xpix");
        double[] y = roi.values("ypix");
        return IntStream.range(0, Math.min(x.length, y.length)).mapToLong(i -> ((long) y[i] << 32) + (long) x[i]);
    }
}
