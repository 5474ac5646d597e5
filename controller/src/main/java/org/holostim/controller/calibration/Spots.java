package org.holostim.controller.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.holostim.controller.stack.Stack;
import org.holostim.drivers.rig.SamplePoint;

/** Finds bright spots in a camera's stack, to a fraction of a pixel. */
public final class Spots {
    private static final int MAX_PIXELS = 100_000_000;
    private static final int MAX_SPOTS = 60;

    /** Two-photon signal is the square of power, so this still admits a focus at a quarter of the brightest. */
    private static final double LEAST_SHARE = 0.06;

    private static final double LEAST_SIGMAS = 8;

    /** A centroid takes what is above this share of its peak. */
    private static final double SKIRT = 0.25;

    private static final int MAX_SPOT_PIXELS = 10_000;

    private final int width;
    private final int height;
    private final float[][] planes;

    /** The brightest along the axis, after a median over three pixels has taken out the hot ones. */
    private final float[] projection;

    private Spots(Stack stack) {
        width = stack.width();
        height = stack.height();
        if ((long) width * height * stack.planes() > MAX_PIXELS) {
            throw new IllegalArgumentException(
                    "has more than the limit of " + MAX_PIXELS + " pixels for a camera's stack");
        }
        planes = new float[stack.planes()][width * height];
        projection = new float[width * height];
        stack.forEachRow((plane, row, values) -> {
            for (int column = 0; column < width; column++) {
                double a = values[Math.max(0, column - 1)];
                double b = values[Math.min(width - 1, column + 1)];
                planes[plane][row * width + column] = (float) values[column];
                projection[row * width + column] = (float) Math.max(
                        projection[row * width + column], Math.clamp(values[column], Math.min(a, b), Math.max(a, b)));
            }
        });
    }

    /** In pixels from the image's centre and in planes from the first, the brightest first. */
    public static List<SamplePoint> in(Stack stack, Consumer<String> notes) {
        return new Spots(stack).find(notes);
    }

    private List<SamplePoint> find(Consumer<String> notes) {
        float[] sorted = projection.clone();
        Arrays.sort(sorted);
        double ground = sorted[sorted.length / 2];
        double sigma = ground - sorted[(int) (0.16 * sorted.length)];
        double least = ground + Math.max(LEAST_SIGMAS * sigma, LEAST_SHARE * (sorted[sorted.length - 1] - ground));
        var taken = new BitSet();
        List<SamplePoint> spots = new ArrayList<>();
        int atAnEnd = 0;
        for (int peak : IntStream.range(0, projection.length)
                .filter(i -> projection[i] > least)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -projection[i]))
                .toList()) {
            List<Integer> pixels = taken.get(peak) || spots.size() == MAX_SPOTS
                    ? List.of()
                    : claim(peak, ground + SKIRT * (projection[peak] - ground), taken);
            if (!pixels.isEmpty()) {
                Optional<SamplePoint> spot = centroid(pixels, ground);
                spot.ifPresent(spots::add);
                atAnEnd += spot.isEmpty() ? 1 : 0;
            }
        }
        if (atAnEnd > 0) {
            notes.accept(
                    atAnEnd
                            + " spot(s) are brightest in the stack's first or last plane, so their depth is not known, and they are left out");
        }
        return spots;
    }

    /** The pixels around a peak down to a level. Empty if they join a brighter spot, whose skirt this is, or are no spot at all. */
    private List<Integer> claim(int peak, double level, BitSet taken) {
        List<Integer> pixels = new ArrayList<>(List.of(peak));
        Set<Integer> own = new HashSet<>(pixels);
        boolean alone = true;
        for (int next = 0; next < pixels.size() && pixels.size() < MAX_SPOT_PIXELS; next++) {
            for (int way = 0; way < 9; way++) {
                int column = pixels.get(next) % width + way % 3 - 1;
                int row = pixels.get(next) / width + way / 3 - 1;
                int at = row * width + column;
                if (column >= 0
                        && column < width
                        && row >= 0
                        && row < height
                        && projection[at] > level
                        && own.add(at)) {
                    alone &= !taken.get(at);
                    if (!taken.get(at)) {
                        pixels.add(at);
                    }
                }
            }
        }
        pixels.forEach(taken::set);
        return alone && pixels.size() < MAX_SPOT_PIXELS ? pixels : List.of();
    }

    private Optional<SamplePoint> centroid(List<Integer> pixels, double ground) {
        double peak = Arrays.stream(planes)
                .mapToDouble(plane ->
                        pixels.stream().mapToDouble(at -> plane[at]).max().orElseThrow())
                .max()
                .orElseThrow();
        double level = ground + SKIRT * (peak - ground);
        double[] weights = new double[planes.length];
        var sum = new SamplePoint(0, 0, 0);
        for (int plane = 0; plane < planes.length; plane++) {
            for (int at : pixels) {
                double weight = Math.max(0, planes[plane][at] - level);
                weights[plane] += weight;
                sum = sum.plus(
                        weight * (at % width - (width - 1) / 2.0),
                        weight * (Math.floorDiv(at, width) - (height - 1) / 2.0),
                        weight * plane);
            }
        }
        double total = Arrays.stream(weights).sum();
        double most = Arrays.stream(weights).max().orElseThrow();
        return planes.length > 1 && Math.max(weights[0], weights[planes.length - 1]) == most
                ? Optional.empty()
                : Optional.of(new SamplePoint(sum.xUm() / total, sum.yUm() / total, sum.zUm() / total));
    }
}
