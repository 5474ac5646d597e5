package org.holostim.controller.hologram;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.drivers.rig.SamplePoint;

/** Starts a pattern from the previous one's solution, whatever the order of its targets and with a few come or gone. */
final class WarmStart {
    /** Less than a soma, so the same cell after some drift. */
    private static final double NEAR_UM = 5;

    private static final double LEAST_MATCHED_SHARE = 0.75;

    private WarmStart() {}

    /** Empty if the patterns are not close. Targets with no earlier match keep their part of {@code cold}. */
    static Optional<Phasors> from(Hologram.Waves previous, Aim aim, Phasors cold) {
        List<Target> before = previous.aim().lit;
        if (Math.min(before.size(), aim.size())
                < Math.max(2, LEAST_MATCHED_SHARE * Math.max(before.size(), aim.size()))) {
            return Optional.empty();
        }
        int[] byX = IntStream.range(0, before.size())
                .boxed()
                .sorted(Comparator.comparingDouble(
                        index -> before.get(index).at().xUm()))
                .mapToInt(Integer::intValue)
                .toArray();
        double[] sortedX = Arrays.stream(byX)
                .mapToDouble(index -> before.get(index).at().xUm())
                .toArray();
        Phasors drive = cold.times(1);
        int matched = 0;
        for (int n = 0; n < aim.size(); n++) {
            int match = nearest(aim.lit.get(n).at(), before, byX, sortedX);
            if (match >= 0) {
                double scale = aim.wanted(n) / previous.aim().wanted(match);
                drive.set(
                        n,
                        scale * previous.drive().re(match),
                        scale * previous.drive().im(match));
                matched++;
            }
        }
        return matched >= LEAST_MATCHED_SHARE * aim.size() ? Optional.of(drive.normalised()) : Optional.empty();
    }

    private static int nearest(SamplePoint point, List<Target> before, int[] byX, double[] sortedX) {
        int found = Arrays.binarySearch(sortedX, point.xUm() - NEAR_UM);
        int nearest = -1;
        double nearestUm = NEAR_UM;
        for (int i = found < 0 ? -found - 1 : found; i < byX.length && sortedX[i] < point.xUm() + NEAR_UM; i++) {
            double distanceUm = point.distanceUm(before.get(byX[i]).at());
            if (distanceUm < nearestUm) {
                nearestUm = distanceUm;
                nearest = byX[i];
            }
        }
        return nearest;
    }
}
